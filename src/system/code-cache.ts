// Writes the cache of compiled code that `bin/jr.js` reads.
import { accessSync, constants, mkdirSync, readdirSync, rmSync, type Stats } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Script } from 'node:vm';
import { v8Module } from './builtin.js';
import { statOf, writeAtomically } from './files/files.js';
import { ancestors } from './files/paths.js';
import { orUndefined } from './os-error.js';

/** Room for every part of one build, under two versions of Node. */
const MOST_BYTES = 8 * 1024 * 1024;
/** A cache, or the draft of one that a killed run left. The directory may hold other things too. */
const CACHE_NAME = /^[\da-f]{16}-v.*\.cache(?:\..*\.tmp)?$/;

/** Under sudo, HOME may be someone else's, and must not gain files that they cannot remove. */
function isOwnPlace(directory: string): boolean {
  const nearest = [...ancestors(directory)].map(statOf).find((stats): stats is Stats => stats !== undefined);
  return process.getuid === undefined || nearest?.uid === process.getuid();
}

function prepare(directory: string): boolean {
  if (!isOwnPlace(directory)) return false;
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  accessSync(directory, constants.W_OK);
  return true;
}

/** V8 compiles a function when it is first called. Compiling all now makes the cache the same whatever runs first. */
function compileWhole(code: string, filename: string): Script {
  const { setFlagsFromString } = v8Module();
  setFlagsFromString('--no-lazy');
  try {
    return new Script(code, { filename });
  } finally {
    setFlagsFromString('--lazy');
  }
}

function dropOldest(directory: string): void {
  const caches = readdirSync(directory)
    .filter((name) => CACHE_NAME.test(name))
    .map((name) => ({ path: join(directory, name), stats: statOf(join(directory, name)) }))
    .sort((a, b) => (b.stats?.mtimeMs ?? 0) - (a.stats?.mtimeMs ?? 0));
  let bytes = 0;
  for (const { path, stats } of caches) {
    bytes += stats?.size ?? 0;
    if (bytes > MOST_BYTES) rmSync(path, { force: true });
  }
}

/** `paths` are where the cache may go, in order of preference. jr works without one. */
export function compileAndCache(code: string, filename: string, paths: readonly string[]): Script {
  const path = paths.map((each) => resolve(each)).find((each) => orUndefined(() => prepare(dirname(each))));
  if (path === undefined) return new Script(code, { filename });
  // Under another name, because V8 would reuse what it has just compiled lazily after rejecting a cache.
  const script = compileWhole(code, `whole-${filename}`);
  orUndefined(() => {
    const data = script.createCachedData();
    writeAtomically(path, Buffer.concat([data, data]));
    dropOldest(dirname(path));
  });
  return script;
}
