import { accessSync, constants } from 'node:fs';
import { isFile } from '../files/files.js';
import { cleanPath, extensionOf, joinPath } from '../files/paths.js';
import { type Environment, HOST, type Os, pathListSeparator, variableKey } from '../platform.js';

export function isExecutable(path: string): boolean {
  if (!isFile(path)) return false;
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Every path at which `name` could be a program, in the order that they are tried. */
export function programCandidates(name: string, env: Environment, cwd: string, os: Os): string[] {
  const variable = (key: string): string | undefined => env[variableKey(env, key, os)];
  const isPath = os === 'windows' ? /[\\/]/.test(name) : name.includes('/');
  const directories = isPath ? [''] : (variable('PATH')?.split(pathListSeparator(os)) ?? []);
  const paths = directories.map((directory) => cleanPath(joinPath(cwd, joinPath(directory, name, os), os), os));
  if (os !== 'windows') return paths;
  const endings = (variable('PATHEXT') ?? '.COM;.EXE;.BAT;.CMD').split(';').filter((ending) => ending !== '');
  if (extensionOf(name, os) !== undefined) endings.unshift('');
  return paths.flatMap((path) => endings.map((ending) => path + ending));
}

export function findProgram(name: string, env: Environment, cwd: string): string | undefined {
  return programCandidates(name, env, cwd, HOST).find(isExecutable);
}

/** A tool for jr's own use. The system's directories come first, since PATH may be empty or shadow it. */
export function findSystemTool(name: string): string | undefined {
  return findProgram(name, { PATH: `/usr/bin:/bin:${process.env['PATH'] ?? ''}` }, '/');
}
