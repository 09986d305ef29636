import { realpathSync } from 'node:fs';
import { JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import { decodeUtf8 } from '../system/files/encoding.js';
import { readLimited } from '../system/files/files.js';
import { type Algorithm, hashUserFile } from '../system/files/hash.js';
import { provideJust } from '../system/process/nested-just.js';
import { attempt } from '../system/os-error.js';
import { fileStem, joinPath, parentOf } from '../system/files/paths.js';
import { findProgram } from '../system/process/which.js';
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

export function canonicalize(context: CallContext, path: string): string {
  return attempt(`resolve \`${path}\``, () => realpathSync.native(locate(context, path)));
}

export function read(context: CallContext, path: string): string {
  return attempt(`read \`${path}\``, () => decodeUtf8(readLimited(locate(context, path), LIMITS.builtLength)));
}

export function digestOf(algorithm: Algorithm, context: CallContext, path: string): Promise<string> {
  return hashUserFile(algorithm, locate(context, path));
}

export function which({ workingDirectory }: CallContext, name: string): string | undefined {
  if (name === '') throw new JrError("the program's name is empty");
  const env = { ...process.env };
  if (name === 'just') provideJust(env, workingDirectory);
  return findProgram(name, env, workingDirectory);
}
