import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { expect, onTestFinished } from 'vitest';
import { makeSeal, startDigest } from '../../../src/cache/store/seal.js';
import { openStore } from '../../../src/cache/store/store.js';
import { FileSet } from '../../../src/fileset/file-set.js';
import { decodeName, nativePath } from '../../../src/fileset/paths.js';
import { scratchDirectory } from '../../support/scratch.js';

export const ORIGIN = { name: 'build', recipe: 'build', justfile: '/project/justfile', definition: 'build:' };
export const RESTORED = { restored: true, from: 'local', paths: expect.any(Map), hashes: expect.any(Map) };

export function keyOf(text) {
  return createHash('sha256').update(String(text)).digest('hex');
}

export const KEY = keyOf('key');

/** Each path with its text, `-> target` for a link or `/` for a directory. A mode other than the usual comes first. */
export function treeOf(root, prefix = '', tree = {}) {
  for (const name of fs.readdirSync(nativePath(join(root, prefix)), 'buffer').map(decodeName)) {
    const path = nativePath(join(root, prefix, name));
    const stats = fs.lstatSync(path);
    const mode = (stats.mode & 0o7777).toString(8);
    if (stats.isSymbolicLink()) tree[prefix + name] = `-> ${decodeName(fs.readlinkSync(path, 'buffer'))}`;
    else if (stats.isFile())
      tree[prefix + name] = (mode === '644' ? '' : `${mode}: `) + fs.readFileSync(path, 'latin1');
    else {
      tree[prefix + name] = mode === '755' ? '/' : `${mode}: /`;
      treeOf(root, `${prefix}${name}/`, tree);
    }
  }
  return tree;
}

/** The reverse of `treeOf`. */
export function plant(root, tree) {
  const modes = [];
  for (const [name, description] of Object.entries(tree)) {
    const [, mode, content] = /^(?:([0-7]+): )?(.*)$/s.exec(description);
    const path = nativePath(join(root, name));
    fs.mkdirSync(nativePath(dirname(join(root, name))), { recursive: true });
    if (content.startsWith('-> ')) fs.symlinkSync(nativePath(content.slice(3)), path);
    else if (content === '/') fs.mkdirSync(path, { recursive: true });
    else fs.writeFileSync(path, content, 'latin1');
    if (mode) modes.unshift([path, parseInt(mode, 8)]);
  }
  for (const [path, mode] of modes) fs.chmodSync(path, mode);
}

export function scratch() {
  const path = scratchDirectory();
  const umask = process.umask(0o022);
  onTestFinished(() => {
    process.umask(umask);
    const unlock = (directory) => {
      fs.chmodSync(directory, 0o700);
      for (const entry of fs.readdirSync(directory, { withFileTypes: true }))
        if (entry.isDirectory() && !entry.name.includes('\ufffd')) unlock(join(directory, entry.name));
    };
    unlock(path);
  });
  return path;
}

/** A project whose recipe runs in `directory`. Its outputs are the recipe's own, unless `standings` says otherwise. */
export function checkout(tree = {}, patterns = ['dist'], { inputs = [], directory = '.', standings = {} } = {}) {
  const root = scratch();
  const cwd = join(root, directory);
  fs.mkdirSync(cwd, { recursive: true });
  plant(root, tree);
  const set = FileSet.of(patterns, cwd);
  const outputs = {
    directory: cwd,
    bases: set.bases,
    declares: (path) => set.matches(path),
    isInput: (path) => inputs.some((input) => join(root, input) === path),
    list: () => set.entries(),
    drafts: join(scratch(), 'drafts'),
    remove: (paths) => paths.forEach((path) => fs.unlinkSync(nativePath(path))),
    standingOf: (path) => standings[path.slice(root.length + 1)] ?? 'removable',
  };
  return { root, outputs, tree: () => treeOf(root) };
}

export function restoreFrom(store, key, destination) {
  return store.restore([{ key, destination }], ORIGIN);
}

/** A machine with a store of its own. Each call is a run. */
export function machine(settings = {}) {
  const environment = { JR_CACHE_DIR: scratch(), ...settings };
  const directory = join(environment.JR_CACHE_DIR, 'store-1');
  const warnings = [];
  const run = async (work, signal) => {
    const store = openStore({ environment, warn: (message) => warnings.push(message), signal });
    return work(store).finally(() => store.finish());
  };
  return {
    environment,
    directory,
    warnings,
    run,
    save: ({ outputs }, key = KEY, origin = ORIGIN) => run((store) => store.save(key, origin, outputs)),
    restore: ({ outputs }, key = KEY) => run((store) => restoreFrom(store, key, outputs)),
    archive: (key = KEY) => join(directory, `${key}.tar.gz`),
    plantArchive(bytes) {
      fs.mkdirSync(directory, { recursive: true });
      fs.writeFileSync(this.archive(), bytes);
    },
  };
}

export function sealed(bytes) {
  return Buffer.concat([bytes, makeSeal(startDigest(KEY).update(bytes), undefined)]);
}

/** A well-sealed archive of any tar headers. */
export async function forge(headers) {
  const tar = pack();
  for (const { content = 'forged', ...header } of headers) {
    if (header.type) tar.entry(header);
    else tar.entry(header, content);
  }
  tar.finalize();
  const chunks = [];
  for await (const chunk of tar) chunks.push(chunk);
  return sealed(gzipSync(Buffer.concat(chunks)));
}
