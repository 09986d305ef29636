// `.justcache` holds just's `[cache]` entries, `<key>.json`, and jr's records for `jr:inputs`, `jr-<id>.json`.
import { existsSync, lstatSync, readdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { CACHE_DIRECTORY } from '../../fileset/paths.js';
import { isDirectory, statOf } from '../../system/files/files.js';
import { acquireLock, type Lock, removeIfAbandoned, type Wait } from '../../system/files/lock.js';
import { removeTree } from '../../system/files/move.js';
import { fileName, joinPath, parentOf } from '../../system/files/paths.js';
import { attempt, orUndefined } from '../../system/os-error.js';

/** The files that jr has moved out of a recipe's way are kept in this folder of `.justcache`. */
export const MOVED_FOLDER = 'moved';
export const DAYS_KEPT = 14;
const IGNORE_FILE = '.gitignore';
const CLAIM = /^(?:jr-)?[\da-f]{64}(?:-[\da-f]+)?\.lock/;
const LOCKS_FOLDER = /^locks-[\da-f]$/;
const VARIANT = /(?<=[\da-f]{64})-[\da-f]+(?=\.json$)/;

/** The directories beside a record: for cleaned files, for a restore's drafts, and for the outputs of the last run. */
const WORK_DIRECTORIES = ['removed', 'restoring', 'built'] as const;

export function workDirectoryOf(record: string, kind: (typeof WORK_DIRECTORIES)[number]): string {
  return record.replace(/json$/, kind);
}

/** Makes git ignore the `.justcache` that holds the record. just's own entries do not cause this, as in just. */
export function hideFromGit(record: string): void {
  const path = joinPath(parentOf(record)!, IGNORE_FILE);
  if (!existsSync(path)) orUndefined(() => writeFileSync(path, '*\n', { flag: 'wx' }));
}

/** Removes the moved files that have been kept long enough. `directory` is a `.justcache`. */
export function removeExpired(directory: string): void {
  const moved = joinPath(directory, MOVED_FOLDER);
  // If the folder is a link, what lies behind it is not jr's to remove.
  if (!orUndefined(() => lstatSync(moved, { throwIfNoEntry: false }))?.isDirectory()) return;
  const limit = Date.now() - DAYS_KEPT * 24 * 3600 * 1000;
  for (const name of orUndefined(() => readdirSync(moved)) ?? []) {
    const path = joinPath(moved, name);
    if ((statOf(path)?.mtimeMs ?? limit) < limit) removeTree(path);
  }
  orUndefined(() => rmdirSync(moved));
}

function namesIn(directory: string, pattern: RegExp): string[] {
  return (orUndefined(() => readdirSync(directory)) ?? []).filter((name) => pattern.test(name));
}

function removeIfUnused(directory: string): void {
  removeExpired(directory);
  for (const folder of namesIn(directory, LOCKS_FOLDER).map((name) => joinPath(directory, name))) {
    for (const name of namesIn(folder, CLAIM)) removeIfAbandoned(joinPath(folder, name));
    orUndefined(() => rmdirSync(folder));
  }
  orUndefined(() => {
    if (readdirSync(directory).join() === IGNORE_FILE) rmSync(joinPath(directory, IGNORE_FILE));
    rmdirSync(directory);
  });
}

function removeEntry(path: string): void {
  attempt(`remove \`${path}\``, () => rmSync(path));
  for (const kind of WORK_DIRECTORIES) removeTree(workDirectoryOf(path, kind));
}

function cacheDirectoryOf(justfile: string): string {
  return joinPath(parentOf(justfile)!, CACHE_DIRECTORY);
}

export function entryPath(justfile: string, name: string): string {
  return joinPath(cacheDirectoryOf(justfile), `${name}.json`);
}

/** Returns the entry's fields, or undefined if the entry is missing, empty or damaged. */
export function readEntry(path: string): Record<string, unknown> | undefined {
  const entry: unknown = orUndefined(() => JSON.parse(readFileSync(path, 'utf8')));
  return typeof entry === 'object' && entry !== null && 'recipe' in entry && typeof entry.recipe === 'string'
    ? entry
    : undefined;
}

/** Taking a lock lists its directory. A recipe may have thousands of variants, so their locks lie in 16 small folders. */
export function lockPathOf(entry: string): string {
  const path = entry.replace(/json$/, 'lock');
  const digit = /^jr-[\da-f]+-([\da-f])/.exec(fileName(path)!)?.[1];
  return digit === undefined ? path : joinPath(joinPath(parentOf(path)!, `locks-${digit}`), fileName(path)!);
}

/** Waits until no other run uses the entry. */
export function lockEntry(path: string, wait: Wait, onLongWait: (pid: number) => void): Promise<Lock> {
  return acquireLock(lockPathOf(path), wait, onLongWait);
}

/** The records that exist of the same recipes as the records at these paths. */
export function withVariants(paths: readonly string[]): string[] {
  const withoutVariant = (path: string): string => path.replace(VARIANT, '');
  const wanted = new Set(paths.map(withoutVariant));
  return [...new Set(paths.map((path) => parentOf(path)!))]
    .flatMap((directory) => (orUndefined(() => readdirSync(directory)) ?? []).map((name) => joinPath(directory, name)))
    .filter((path) => wanted.has(withoutVariant(path)));
}

/**
 * Removes the records at these paths with their variants, and the directories that this empties. Returns how many there
 * were.
 */
export function removeRecords(paths: readonly string[]): number {
  const existing = withVariants(paths);
  for (const path of existing) removeEntry(path);
  for (const directory of new Set(existing.map((path) => parentOf(path)!))) removeIfUnused(directory);
  return existing.length;
}

/** Removes the entries of the recipes at or below `prefix`. Returns how many, or undefined if there is no cache. */
export function cleanCache(justfile: string, prefix: readonly string[]): number | undefined {
  const directory = cacheDirectoryOf(justfile);
  if (!isDirectory(directory)) return undefined;
  let removed = 0;
  for (const name of attempt(`read \`${directory}\``, () => readdirSync(directory))) {
    const path = joinPath(directory, name);
    if (CLAIM.test(name) && prefix.length === 0) removeIfAbandoned(path);
    // A run that is killed may leave a work directory without a record.
    if (WORK_DIRECTORIES.some((kind) => name.endsWith(`.${kind}`)) && prefix.length === 0) removeTree(path);
    if (!/^(?:jr-)?[\da-f]{64}(?:-[\da-f]+)?\.json$/.test(name)) continue;
    const recipe = prefix.length === 0 ? undefined : (readEntry(path)?.['recipe'] as string | undefined);
    if (recipe !== undefined && !`${recipe}::`.startsWith(`${prefix.join('::')}::`)) continue;
    removeEntry(path);
    removed++;
  }
  removeIfUnused(directory);
  return removed;
}
