#!/usr/bin/env node
// Loads the parts of jr's code with V8's code cache, which spares parsing and compiling them on every run.
// This is the one file that is compiled every time, so it stays small and stands alone.
'use strict';
const fs = require('node:fs');
const { Script } = require('node:vm');

const DIST = `${__dirname}/../dist`;
const MAIN = 'src/cli/main.ts';
const PIECE = Buffer.allocUnsafe(65_536);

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
    const descriptor = fs.openSync(path, 'r');
    try {
      const first = Buffer.allocUnsafe(stats.size >> 1);
      if (first.length === 0 || fs.readSync(descriptor, first) < first.length) return undefined;
      // In pieces, because fresh memory costs more than reading does.
      for (let at = 0; at < first.length; at += PIECE.length) {
        const length = fs.readSync(descriptor, PIECE);
        if (PIECE.compare(first, at, Math.min(at + PIECE.length, first.length), 0, length) !== 0) return undefined;
      }
      return first;
    } finally {
      fs.closeSync(descriptor);
    }
  } catch {
    return undefined;
  }
}

/** @param {string} part */
function readPart(part) {
  try {
    return fs.readFileSync(part === 'jr' ? `${DIST}/jr.cjs` : `${DIST}/chunks/jr-${part}.cjs`, 'latin1');
  } catch {
    console.error('error: jr has not been built\nhelp: run `npm install` in its checkout');
    process.exit(1);
  }
}

/** @param {string} part */
function compile(part) {
  const code = readPart(part);
  const filename = `${part}.cjs`;
  const { XDG_CACHE_HOME, HOME, LOCALAPPDATA, NODE_OPTIONS } = process.env;
  // A part starts with its own hash, since V8 only checks the length of the source. V8 also refuses a cache
  // made under other flags, and a recipe that exports some would have its nested calls replace the outer run's.
  const name = `${code.slice(2, 18)}-${process.version}-${process.arch}${NODE_OPTIONS ? '-options' : ''}.cache`;
  const personal =
    LOCALAPPDATA || (XDG_CACHE_HOME?.startsWith('/') ? XDG_CACHE_HOME : HOME?.startsWith('/') && `${HOME}/.cache`);
  // Beside the code if that is the user's own, so that it goes when jr is uninstalled.
  const paths = [`${DIST}/cache/${name}`, ...(personal ? [`${personal}/jr/${name}`] : [])];
  for (const path of paths) {
    const cachedData = readCache(path);
    const script = cachedData && new Script(code, { filename, cachedData });
    if (script && !script.cachedDataRejected) return script;
  }
  /** @type {typeof import('../src/system/code-cache.js')} */
  const { compileAndCache } = require(`${DIST}/chunks/code-cache.cjs`);
  return compileAndCache(code, filename, paths);
}

/**
 * The exports of the source files that are loaded and that other parts import.
 * @type {Record<string, any>}
 */
const provided = {};

/**
 * The `require` of the parts: `./…` is a library's chunk, and `PART:FILE` a source file. With `:later`, its part
 * is not loaded until one of the exports is read.
 * @param {string} id
 * @returns {any}
 */
function load(id) {
  const [part = '', file, later] = id.split(':');
  if (!file?.startsWith('src/')) return require(id.startsWith('./') ? `${DIST}/${id}` : id);
  if (later && !provided[file])
    return new Proxy({}, { get: (_, name) => (provided[file] ?? load(`${part}:${file}`))[name] });
  if (!provided[file]) {
    const script = provided[MAIN] ? provided[MAIN].withUsualFlags(() => compile(part)) : compile(part);
    script.runInThisContext()(provided, load);
  }
  return provided[file];
}

load(`jr:${MAIN}`).start(__filename);
