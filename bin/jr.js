#!/usr/bin/env node
// Starts the bundle with V8's code cache, which spares parsing and compiling it on every run.
// This is the one file that is compiled every time, so it stays small and stands alone.
'use strict';
const fs = require('node:fs');
const { Script } = require('node:vm');

const DIST = `${__dirname}/../dist`;

/** @param {fs.Stats} stats */
function isOwn({ uid }) {
  return process.getuid === undefined || uid === process.getuid();
}

/**
 * V8 runs a damaged cache without noticing, so the file holds two copies, which must agree.
 * @param {string} path
 */
function readCache(path) {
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

/** @returns {string} */
function readBundle() {
  try {
    return fs.readFileSync(`${DIST}/jr.cjs`, 'utf8');
  } catch {
    console.error('error: jr has not been built\nhelp: run `npm install` in its checkout');
    process.exit(1);
  }
}

const code = readBundle();
// The bundle starts with its own hash, since V8 only checks the length of the source. Listing and
// running use different functions, so each leading flag has a cache of its own.
const name = `${code.slice(2, 18)}-${process.version}-${process.arch}${/^-[a-z-]{1,24}/.exec(process.argv[2] ?? '')?.[0] ?? ''}.cache`;
const { XDG_CACHE_HOME, HOME, LOCALAPPDATA } = process.env;
const personal =
  LOCALAPPDATA || (XDG_CACHE_HOME?.startsWith('/') ? XDG_CACHE_HOME : HOME?.startsWith('/') && `${HOME}/.cache`);
// Beside the bundle if that is the user's own, so that it goes when jr is uninstalled.
const paths = [`${DIST}/cache/${name}`, ...(personal ? [`${personal}/jr/${name}`] : [])];

/** @type {Buffer | undefined} */
let cachedData;
for (const path of paths) cachedData ??= readCache(path);
const script = new Script(code, { filename: 'jr.cjs', cachedData });
const bundle = { exports: /** @type {typeof import('../src/cli/main.js')} */ ({}) };
script.runInThisContext()(bundle, (/** @type {string} */ id) => require(id.startsWith('./') ? `${DIST}/${id}` : id));
bundle.exports.start({
  entryScript: __filename,
  staleCache: !cachedData || script.cachedDataRejected ? { script, paths } : undefined,
});
