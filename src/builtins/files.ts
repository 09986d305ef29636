import { realpathSync } from 'node:fs';
import { toNamespacedPath } from 'node:path';
import { JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import { decodeUtf8 } from '../system/files/encoding.js';
import { readLimited } from '../system/files/files.js';
import { type Algorithm, hashUserFile } from '../system/files/hash.js';
import { provideJust } from '../system/process/nested-just.js';
import { attempt } from '../system/os-error.js';
import { extensionOf, fileStem, joinPath, parentOf } from '../system/files/paths.js';
import { HOST } from '../system/platform.js';
import { findProgram, programEndings } from '../system/process/which.js';
import { findGitProgram, missingProgramHelp } from '../system/process/windows/git.js';
import { thisMachine } from '../system/process/windows/machine.js';
import type { CallContext } from './context.js';

export function locate({ workingDirectory }: CallContext, path: string): string {
  return joinPath(workingDirectory, path);
}

/** A part that was taken from `path`, or an error if it has no such part. */
export function pathPart(part: string | undefined, description: string, path: string): string {
  if (part === undefined) throw new JrError(`the path \`${path}\` has no ${description}`);
  return part;
}

export function withoutExtension(path: string): string {
  return joinPath(pathPart(parentOf(path), 'parent', path), pathPart(fileStem(path), 'file name', path));
}

/** On Windows the result starts with `\\?\`, as in just. */
export function canonicalize(context: CallContext, path: string): string {
  return attempt(`resolve \`${path}\``, () => toNamespacedPath(realpathSync.native(locate(context, path))));
}

export function read(context: CallContext, path: string): string {
  return attempt(`read \`${path}\``, () => decodeUtf8(readLimited(locate(context, path), LIMITS.builtLength)));
}

export function digestOf(algorithm: Algorithm, context: CallContext, path: string): Promise<string> {
  return hashUserFile(algorithm, locate(context, path));
}

function checkProgramEndings(): void {
  const odd = programEndings(process.env).find((ending) => !ending.startsWith('.'));
  if (odd !== undefined) throw new JrError(`the entry \`${odd}\` of \`PATHEXT\` does not start with a dot`);
}

export function which({ workingDirectory }: CallContext, name: string): string | undefined {
  if (name === '') throw new JrError("the program's name is empty");
  if (HOST === 'windows' && extensionOf(name) === undefined) checkProgramEndings();
  const env = { ...process.env };
  if (name === 'just') provideJust(env, workingDirectory);
  return findProgram(name, env, workingDirectory);
}

export function requireProgram(context: CallContext, name: string): string {
  const found = which(context, name) ?? (HOST === 'windows' ? findGitProgram(name, thisMachine())?.path : undefined);
  if (found !== undefined) return found;
  throw new JrError(`the program \`${name}\` was not found`, {
    help: HOST === 'windows' ? missingProgramHelp(name) : undefined,
  });
}
