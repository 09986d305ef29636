// Most justfiles call `just` from their recipes. Where none is installed, that must reach this jr.
import {
  copyFileSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { systemTempDirectory, userDirectory } from '../files/directories.js';
import { orUndefined } from '../os-error.js';
import { joinPath, parentOf } from '../files/paths.js';
import { type Environment, HOST, pathDirectories, pathListSeparator, variableKey } from '../platform.js';
import { INHERITED_VARIABLE, IS_STANDALONE, ownFile } from '../runtime.js';
import { findProgram } from './which.js';

/** What `execvp` searches when there is no PATH. */
const DEFAULT_PATH = '/usr/local/bin:/usr/bin:/bin';
const LINK_NAME = HOST === 'windows' ? 'just.exe' : 'just';
/** The coarsest that file systems keep. */
const TIME_PRECISION_MS = 2000;

function shortHash(text: string): string {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) >>> 0;
  return hash.toString(36);
}

/** A hard link, or else a copy: on Windows a symbolic link takes a privilege. One from before an upgrade is replaced. */
export function linkOrCopy(executable: string, link: string): void {
  const original = statSync(executable);
  const present = statSync(link, { throwIfNoEntry: false });
  if (present?.size === original.size && Math.abs(present.mtimeMs - original.mtimeMs) < TIME_PRECISION_MS) return;
  const draft = `${link}.${process.pid}`;
  try {
    try {
      linkSync(executable, draft);
    } catch {
      copyFileSync(executable, draft);
      utimesSync(draft, original.atime, original.mtime);
    }
    renameSync(draft, link);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Makes or reuses a link below `parent`. The link outlives this run, since a recipe's daemon may need it. */
function linkBelow(parent: string, executable: string): string | undefined {
  const directory = joinPath(parent, `jr-link-${process.getuid?.() ?? 0}-${shortHash(executable)}`);
  const link = joinPath(directory, LINK_NAME);
  const isThere = existsSync(link);
  if (!isThere) mkdirSync(directory, { recursive: true, mode: 0o700 });
  // The directory joins PATH, so one that another user could fill is no good.
  const stats = lstatSync(directory);
  if (!stats.isDirectory() || (process.getuid && (stats.uid !== process.getuid() || (stats.mode & 0o077) !== 0)))
    return undefined;
  if (HOST === 'windows') {
    linkOrCopy(executable, link);
    return directory;
  }
  if (!isThere) orUndefined(() => symlinkSync(executable, link));
  return readlinkSync(link) === executable ? directory : undefined;
}

function locateShim(): string | undefined {
  const executable = ownFile();
  if (!IS_STANDALONE) return joinPath(parentOf(executable)!, 'shim');
  for (const parent of [userDirectory('runtime'), systemTempDirectory(), userDirectory('cache')]) {
    const directory =
      parent?.startsWith('/') || HOST === 'windows' ? orUndefined(() => linkBelow(parent!, executable)) : undefined;
    if (directory !== undefined) return directory;
  }
  return undefined;
}

/** On Windows a parameter named `$path` is PATH too, and its value must arrive as it was given. */
function replacesWindowsPath(env: Environment): boolean {
  if (HOST !== 'windows') return false;
  const inherited = pathDirectories(process.env, HOST);
  return !pathDirectories(env, HOST).some((directory) => directory !== '' && inherited.includes(directory));
}

const extendedPaths = new Map<string | undefined, string | undefined>();

function pathWithJust(env: Environment, key: string, cwd: string): string | undefined {
  if (replacesWindowsPath(env)) return undefined;
  const searched = env[key] ?? DEFAULT_PATH;
  // An installed just would ignore what `--inherit`, `--no-input` and `--quote-arguments` pass on.
  const comesFirst =
    Boolean(env[INHERITED_VARIABLE]) || env['JR_NO_INPUT'] === '1' || env['JR_QUOTE_ARGUMENTS'] === '1';
  if (!comesFirst && findProgram('just', { ...env, [key]: searched }, cwd) !== undefined) return undefined;
  const shim = locateShim();
  if (shim === undefined || pathDirectories(env, HOST)[0] === shim) return undefined;
  return (comesFirst ? [shim, searched] : [searched, shim]).join(pathListSeparator(HOST));
}

/** Adds a directory with a `just` in it to the PATH of `env`, unless one that will do is found there already. */
export function provideJust(env: Record<string, string | undefined>, cwd: string): void {
  const key = variableKey(env, 'PATH', HOST);
  const path = env[key];
  if (!extendedPaths.has(path)) extendedPaths.set(path, pathWithJust(env, key, cwd));
  const extended = extendedPaths.get(path);
  if (extended !== undefined) env[key] = extended;
}
