// `.justcache` holds just's `[cache]` entries, `<key>.json`, and jr's records for `jr:inputs`, `jr-<id>.json`.
import { existsSync, readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { CACHE_DIRECTORY } from '../../fileset/paths.js';
import { isDirectory } from '../../system/files/files.js';
import { acquireLock, type Lock, removeIfAbandoned, type Wait } from '../../system/files/lock.js';
import { joinPath, parentOf } from '../../system/files/paths.js';
import { attempt, orUndefined } from '../../system/os-error.js';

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

export function lockPathOf(entry: string): string {
  return entry.replace(/json$/, 'lock');
}

/** Waits until no other run uses the entry. */
export function lockEntry(path: string, wait: Wait, onLongWait: (pid: number) => void): Promise<Lock> {
  return acquireLock(lockPathOf(path), wait, onLongWait);
}

/** Removes the records at these paths, and the directories that this empties. Returns how many there were. */
export function removeRecords(paths: readonly string[]): number {
  const existing = [...new Set(paths)].filter((path) => existsSync(path));
  for (const path of existing) {
    attempt(`remove \`${path}\``, () => rmSync(path));
    orUndefined(() => rmdirSync(parentOf(path)!));
  }
  return existing.length;
}

/** Removes the entries of the recipes at or below `prefix`. Returns how many, or undefined if there is no cache. */
export function cleanCache(justfile: string, prefix: readonly string[]): number | undefined {
  const directory = cacheDirectoryOf(justfile);
  if (!isDirectory(directory)) return undefined;
  let removed = 0;
  for (const name of attempt(`read \`${directory}\``, () => readdirSync(directory))) {
    const path = joinPath(directory, name);
    if (/^(?:jr-)?[\da-f]{64}\.lock/.test(name) && prefix.length === 0) removeIfAbandoned(path);
    // A run with `jr:clean` leaves a `.removed` directory if it is killed.
    if (/^jr-[\da-f]{64}\.removed$/.test(name) && prefix.length === 0)
      orUndefined(() => rmSync(path, { recursive: true }));
    if (!/^(?:jr-)?[\da-f]{64}\.json$/.test(name)) continue;
    const recipe = prefix.length === 0 ? undefined : (readEntry(path)?.['recipe'] as string | undefined);
    if (recipe !== undefined && !`${recipe}::`.startsWith(`${prefix.join('::')}::`)) continue;
    attempt(`remove \`${path}\``, () => rmSync(path));
    removed++;
  }
  orUndefined(() => rmdirSync(directory));
  return removed;
}
