// Most justfiles call `just` from their recipes. Where none is installed, that must reach this jr.
import { lstatSync, mkdirSync, readlinkSync, symlinkSync } from 'node:fs';
import { systemTempDirectory, userDirectory } from '../files/directories.js';
import { orUndefined } from '../os-error.js';
import { joinPath, parentOf } from '../files/paths.js';
import { HOST, pathListSeparator, variableKey } from '../platform.js';
import { IS_STANDALONE, ownExecutable } from '../runtime.js';
import { findProgram } from './which.js';

/** What `execvp` searches when there is no PATH. */
const DEFAULT_PATH = '/usr/local/bin:/usr/bin:/bin';
const LINK_NAME = HOST === 'windows' ? 'just.exe' : 'just';

function shortHash(text: string): string {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) >>> 0;
  return hash.toString(36);
}

/** Makes or reuses a link below `parent`. The link outlives this run, since a recipe's daemon may need it. */
function linkBelow(parent: string, executable: string): string | undefined {
  const directory = joinPath(parent, `jr-link-${process.getuid?.() ?? 0}-${shortHash(executable)}`);
  const link = joinPath(directory, LINK_NAME);
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  // The directory joins PATH, so one that another user could fill is no good.
  const stats = lstatSync(directory);
  if (!stats.isDirectory() || (process.getuid && (stats.uid !== process.getuid() || (stats.mode & 0o077) !== 0)))
    return undefined;
  orUndefined(() => symlinkSync(executable, link));
  return readlinkSync(link) === executable ? directory : undefined;
}

function locateShim(): string | undefined {
  const executable = ownExecutable();
  if (!IS_STANDALONE) return joinPath(parentOf(executable)!, 'shim');
  for (const parent of [userDirectory('runtime'), systemTempDirectory(), userDirectory('cache')]) {
    const directory =
      parent?.startsWith('/') || HOST === 'windows' ? orUndefined(() => linkBelow(parent!, executable)) : undefined;
    if (directory !== undefined) return directory;
  }
  return undefined;
}

const extendedPaths = new Map<string | undefined, string | undefined>();

/** Appends a directory with a `just` in it to the PATH of `env`, unless one is found there already. */
export function provideJust(env: Record<string, string | undefined>, cwd: string): void {
  const key = variableKey(env, 'PATH', HOST);
  const path = env[key];
  if (!extendedPaths.has(path)) {
    const searched = path ?? DEFAULT_PATH;
    const shim = findProgram('just', { ...env, [key]: searched }, cwd) === undefined ? locateShim() : undefined;
    extendedPaths.set(path, shim && searched + pathListSeparator(HOST) + shim);
  }
  const extended = extendedPaths.get(path);
  if (extended !== undefined) env[key] = extended;
}
