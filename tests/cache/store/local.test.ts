import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cleanStore } from '../../../src/cache/store/clean.js';
import { storeSettings } from '../../../src/cache/store/settings.js';
import { checkout, KEY, keyOf, machine, ORIGIN, RESTORED } from './support.js';

function ofSize(bytes) {
  return checkout({ 'dist/a': `x${randomBytes(bytes).toString('latin1')}` });
}

function age(path, hours) {
  const then = new Date(Date.now() - hours * 3_600_000);
  fs.utimesSync(path, then, then);
}

describe('the size limit', () => {
  const kept = (cache) => ['a', 'b', 'c'].filter((name) => fs.existsSync(cache.archive(keyOf(name))));

  test('drops the least recently used, which is not the oldest', async () => {
    const cache = machine({ JR_CACHE_MAX_SIZE: '25K' });
    for (const name of ['a', 'b']) await cache.save(ofSize(10_000), keyOf(name));
    age(cache.archive(keyOf('a')), 2);
    age(cache.archive(keyOf('b')), 1);
    await cache.restore(checkout(), keyOf('a'));
    await cache.save(ofSize(10_000), keyOf('c'));
    expect(kept(cache)).toEqual(['a', 'c']);
    expect(fs.readdirSync(cache.directory)).toHaveLength(4);
  });

  test('an archive that can never fit drops no others', async () => {
    const cache = machine({ JR_CACHE_MAX_SIZE: '25K' });
    await cache.save(ofSize(10_000), keyOf('a'));
    await cache.save(ofSize(30_000), keyOf('b'));
    expect(kept(cache)).toEqual(['a']);
  });

  test("clears away a killed run's draft, but not a live one or a stranger's file", async () => {
    const cache = machine();
    fs.mkdirSync(cache.directory);
    for (const name of ['dead.tmp', 'beef.tmp', 'notes.txt']) fs.writeFileSync(join(cache.directory, name), '');
    for (const name of ['dead.tmp', 'notes.txt']) age(join(cache.directory, name), 2);
    await cache.save(ofSize(1));
    expect(fs.readdirSync(cache.directory).filter((name) => !name.startsWith(KEY))).toEqual(['beef.tmp', 'notes.txt']);
  });
});

test('runs that store, drop and restore one key at once see all of an archive or none', async () => {
  const cache = machine();
  const evicting = machine({ ...cache.environment, JR_CACHE_MAX_SIZE: '0' });
  const built = ofSize(2_200_000);
  await cache.save(built);
  const readers = [checkout(), checkout(), checkout()];
  const [results] = await Promise.all([
    Promise.all(readers.map((reader) => cache.restore(reader))),
    cache.save(built),
    evicting.save(ofSize(1), keyOf('other')),
  ]);
  expect(results).toEqual([RESTORED, RESTORED, RESTORED]);
  for (const reader of readers) expect(reader.tree()).toEqual(built.tree());
  expect([...cache.warnings, ...evicting.warnings]).toEqual([]);
});

test('a store that cannot be written costs one warning', async () => {
  const cache = machine({ JR_CACHE_DIR: join(checkout({ file: '' }).root, 'file') });
  const { outputs } = ofSize(1);
  await cache.run((store) => Promise.all(['a', 'b'].map((name) => store.save(keyOf(name), ORIGIN, outputs))));
  expect(cache.warnings).toEqual([expect.stringMatching(/^cannot write to the cache at .*: part of the path is not/)]);
});

test("cleaning takes a checkout's archives and those of the same recipe, and leaves other projects'", async () => {
  const cache = machine();
  const origins = {
    edited: { ...ORIGIN, definition: 'before an edit' },
    worktree: { ...ORIGIN, justfile: '/worktree/justfile' },
    stranger: { ...ORIGIN, justfile: '/other/justfile', definition: 'another' },
    sibling: { ...ORIGIN, recipe: 'docs' },
  };
  for (const [name, origin] of Object.entries(origins)) await cache.save(ofSize(1), keyOf(name), origin);
  expect(cleanStore(cache.environment, [ORIGIN])).toBe(2);
  expect(Object.keys(origins).filter((name) => fs.existsSync(cache.archive(keyOf(name))))).toEqual([
    'stranger',
    'sibling',
  ]);
});

test('a store in format 1 opens', async () => {
  const cache = machine({ JR_CACHE_SIGNING_KEY: 'sample' });
  cache.plantArchive(fs.readFileSync(join(__dirname, 'format-1.tar.gz')));
  fs.writeFileSync(
    join(cache.directory, `${KEY}.json`),
    '{"recipe":"build","justfile":"0fe64d75f7dfbae5e68aeb791b266f3825a9d042db9c523e2c7a784252673edd","definition":"3cf4dc5dce2d256056a02c554dccf84340fc818d96bd908ebf41dcb922c9af1c"}',
  );
  const project = checkout();
  expect(await cache.restore(project)).toEqual(RESTORED);
  expect(project.tree()).toEqual({ dist: '/', 'dist/app': '755: built', 'dist/empty': '/', 'dist/link': '-> \udcff' });
  expect(cleanStore(cache.environment, [ORIGIN])).toBe(1);
});

describe('settings', () => {
  test.each([
    ['1000', 1000],
    ['2k', 2048],
    ['500MB', 500 * 2 ** 20],
    ['1.5 GiB', 1.5 * 2 ** 30],
    ['', 5 * 2 ** 30],
  ])('the size %j', (text, bytes) => {
    expect(storeSettings({ JR_CACHE_MAX_SIZE: text }).maxBytes).toBe(bytes);
  });

  test.each([
    ['JR_CACHE_MAX_SIZE', 'lots'],
    ['JR_CACHE_MAX_SIZE', '-1'],
    ['JR_CACHE_TIMEOUT', '0'],
    ['JR_CACHE_TIMEOUT', 'soon'],
  ])('%s=%s is an error', (name, value) => {
    expect(() => storeSettings({ JR_CACHE_URL: 'http://127.0.0.1', [name]: value })).toThrow(name);
  });

  test.skipIf(process.platform !== 'linux')("the store is in the user's cache directory", () => {
    expect(storeSettings({ HOME: '/home/user' }).directory).toBe('/home/user/.cache/jr');
  });
});
