// Starts the bundle with V8's code cache, which spares parsing and compiling it on every run.
// This file is loaded without a cache, so it stays small and imports nothing of jr's.
import * as fs from 'node:fs';
import { Script } from 'node:vm';

/** A hash of the bundle, put in place by the build. V8 itself only checks the length of the source. */
declare const BUILD_ID: string;

const BUNDLE = `${__dirname}/jr.cjs`;
const CACHE_NAME = `${BUILD_ID}-${process.version}-${process.arch}.cache`;

type Bundle = { start(entryScript: string): void };

/** Beside the bundle if that is the user's own, so that it goes when jr is uninstalled. */
function cacheDirectories(): string[] {
  const { XDG_CACHE_HOME, HOME, LOCALAPPDATA } = process.env;
  const personal = LOCALAPPDATA || (XDG_CACHE_HOME?.startsWith('/') ? XDG_CACHE_HOME : HOME?.startsWith('/') && `${HOME}/.cache`);
  return [`${__dirname}/cache`, ...(personal ? [`${personal}/jr`] : [])];
}

function isOwn({ uid }: fs.Stats): boolean {
  return process.getuid === undefined || uid === process.getuid();
}

/** V8 runs a damaged cache without noticing, so the file holds two copies, which must agree. */
function readCache(path: string): Buffer | undefined {
  try {
    const stats = fs.lstatSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile() || !isOwn(stats) || (process.getuid && (stats.mode & 0o077) !== 0)) return undefined;
    const both = fs.readFileSync(path);
    const first = both.subarray(0, both.length >> 1);
    return first.length > 0 && first.equals(both.subarray(first.length)) ? first : undefined;
  } catch {
    return undefined;
  }
}

/** Compiles every function, not only those of this run, so that one cache serves every command. */
function fullCache(code: string): Buffer {
  const { setFlagsFromString } = require('node:v8') as typeof import('node:v8');
  setFlagsFromString('--no-lazy');
  // Under another name, or V8 would hand back the lazily compiled script that it already has.
  const script = new Script(code, { filename: `${BUNDLE}.full` });
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

function writeCache(directory: string, code: string): boolean {
  const draft = `${directory}/${process.pid}.tmp`;
  try {
    // Under sudo, HOME may be someone else's, and must not gain files that they cannot remove.
    let existing = directory;
    while (!fs.existsSync(existing)) existing = existing.replace(/[\\/][^\\/]*$/, '') || '/';
    if (!isOwn(fs.statSync(existing))) return false;
    fs.mkdirSync(directory, { recursive: true, mode: 0o700 });
    fs.accessSync(directory, fs.constants.W_OK);
    const data = fullCache(code);
    fs.writeFileSync(draft, Buffer.concat([data, data]), { mode: 0o600, flag: 'wx' });
    fs.renameSync(draft, `${directory}/${CACHE_NAME}`);
    return true;
  } catch {
    fs.rm(draft, () => undefined);
    return false;
  }
}

export function launch(entryScript: string): void {
  const code = fs.readFileSync(BUNDLE, 'latin1');
  const directories = cacheDirectories();
  let cachedData: Buffer | undefined;
  for (const directory of directories) cachedData ??= readCache(`${directory}/${CACHE_NAME}`);
  const script = new Script(code, { filename: BUNDLE, ...(cachedData && { cachedData }) });
  if (!cachedData || script.cachedDataRejected) directories.some((directory) => writeCache(directory, code));
  const bundle = { exports: {} as Bundle };
  script.runInThisContext()(bundle, require);
  bundle.exports.start(entryScript);
}
