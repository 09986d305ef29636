// Finds programs as `which()` does. Starting one on Windows has rules of its own, in windows/lookup.ts.
import { accessSync, closeSync, constants, openSync, readSync } from 'node:fs';
import { isFile } from '../files/files.js';
import { cleanPath, extensionOf, joinPath } from '../files/paths.js';
import { orUndefined } from '../os-error.js';
import { type Environment, HOST, type Os, pathDirectories, variableOf } from '../platform.js';

export function isExecutable(path: string): boolean {
  if (!isFile(path)) return false;
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function isWindowsBinary(path: string): boolean {
  const descriptor = openSync(path, 'r');
  try {
    const start = Buffer.alloc(2);
    readSync(descriptor, start);
    return start.toString('latin1') === 'MZ';
  } finally {
    closeSync(descriptor);
  }
}

/** The entries of PATHEXT. */
export function programEndings(env: Environment): string[] {
  return variableOf(env, 'PATHEXT', 'windows')?.split(';') ?? [];
}

/** Windows has no permission to execute: the ending decides, or else the content. */
function isWindowsProgram(path: string, endings: readonly string[]): boolean {
  if (!isFile(path)) return false;
  const extension = extensionOf(path)?.toLowerCase();
  if (extension !== undefined && endings.length > 0)
    return endings.some((ending) => ending.toLowerCase() === `.${extension}`);
  return orUndefined(() => isWindowsBinary(path)) ?? false;
}

/** Every path at which `name` could be a program, in the order that they are tried. */
export function programCandidates(name: string, env: Environment, cwd: string, os: Os): string[] {
  const isPath = os === 'windows' ? /[\\/]./.test(name) : name.includes('/');
  const directories = isPath ? [''] : pathDirectories(env, os);
  const paths = directories.map((directory) => cleanPath(joinPath(cwd, joinPath(directory, name, os), os), os));
  if (os !== 'windows' || extensionOf(name, os) !== undefined) return paths;
  return paths.flatMap((path) => [path, ...programEndings(env).map((ending) => path + ending)]);
}

export function findProgram(name: string, env: Environment, cwd: string): string | undefined {
  const candidates = programCandidates(name, env, cwd, HOST);
  if (HOST !== 'windows') return candidates.find(isExecutable);
  const endings = programEndings(env);
  return candidates.find((path) => isWindowsProgram(path, endings));
}

/** A tool for jr's own use. The system's directories come first, since PATH may be empty or shadow it. */
export function findSystemTool(name: string): string | undefined {
  return findProgram(name, { PATH: `/usr/bin:/bin:${process.env['PATH'] ?? ''}` }, '/');
}
