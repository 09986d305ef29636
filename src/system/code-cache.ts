// Writes the cache of compiled code that `bin/jr.js` reads.
import { mkdirSync, type Stats } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Script } from 'node:vm';
import { statOf, writeAtomically } from './files/files.js';
import { orUndefined } from './os-error.js';
import { ancestors } from './files/paths.js';

export interface StaleCache {
  readonly script: Script;
  /** Where the cache may go, in order of preference. */
  readonly paths: readonly string[];
}

/** Under sudo, HOME may be someone else's, and must not gain files that they cannot remove. */
function isOwnPlace(directory: string): boolean {
  const nearest = [...ancestors(directory)].map(statOf).find((stats): stats is Stats => stats !== undefined);
  return process.getuid === undefined || nearest?.uid === process.getuid();
}

function saveAt(path: string, script: Script): boolean {
  if (!isOwnPlace(dirname(path))) return false;
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const data = script.createCachedData();
  writeAtomically(path, Buffer.concat([data, data]));
  return true;
}

/** Called at the end of a run, so that the cache holds the functions that ran, and no others. */
export function saveCodeCache({ script, paths }: StaleCache): void {
  paths.some((path) => orUndefined(() => saveAt(resolve(path), script)));
}
