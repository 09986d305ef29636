import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { checkout, forge, keyOf, machine, RESTORED, sealed } from './support.js';

const PRESENT = { 'work/dist/old': 'old', 'work/dist/input': 'input', 'work/src': 'source', outside: '/' };
const GOOD = { name: 'dist/good' };
const LARGE = { name: 'dist/large', content: Buffer.alloc(9_000_000) };

/** The warning, after making sure that nothing on disk has changed. */
async function refusalOf(bytes, settings = {}) {
  const cache = machine(settings);
  const project = checkout(PRESENT, ['dist', '!dist/excluded'], { directory: 'work', inputs: ['work/dist/input'] });
  const before = project.tree();
  cache.plantArchive(typeof bytes === 'function' ? await bytes(project) : bytes);
  const { restored, reason } = await cache.restore(project);
  expect([restored, project.tree(), cache.warnings]).toEqual([false, before, [`cannot restore \`build\`: ${reason}`]]);
  return reason;
}

async function stored(settings = {}, key) {
  const cache = machine(settings);
  await cache.save(checkout({ 'dist/a': 'some text' }), key);
  return readFileSync(cache.archive(key));
}

test('a forged archive with nothing wrong is restored', async () => {
  const [cache, project] = [machine(), checkout()];
  cache.plantArchive(await forge([GOOD]));
  expect(await cache.restore(project)).toEqual(RESTORED);
  expect(project.tree()).toEqual({ dist: '/', 'dist/good': 'forged' });
});

describe('a miss with a warning, before any output is touched', () => {
  test.each([
    '../outside/x',
    'dist/../../outside/x',
    'dist/../src',
    '../work/dist/x',
    'dist/./x',
    'dist//x',
    'src',
    'distant',
    'dist/excluded',
    'dist/.git/config',
    '.',
    '..',
  ])('the name %s', async (name) => {
    expect(await refusalOf(await forge([GOOD, { name }]))).toContain('outside the declared outputs');
  });

  test('an absolute name, even of an output', async () => {
    const absolute = ({ root }) => forge([GOOD, { name: `${root}/work/dist/x`, pax: {} }]);
    expect(await refusalOf(absolute)).toContain('outside the declared outputs');
  });

  const link = { name: 'dist/link', type: 'symlink', linkname: '../../outside' };
  test.each([
    ['a file through a link', [link, { name: 'dist/link/x' }], 'through the link `dist/link`'],
    ['the same, link last', [{ name: 'dist/link/deep/x' }, link], 'through the link `dist/link`'],
    ['a file in place of a link', [link, { name: 'dist/link' }], 'twice'],
    ['a file in a file', [{ name: 'dist/good/x' }], 'through the file'],
    ['an input', [{ name: 'dist/input' }], '`dist/input`, which is an input'],
    ['a hard link', [{ name: 'dist/x', type: 'link', linkname: 'src' }], 'not a file, a directory'],
    ['a named pipe', [{ name: 'dist/x', type: 'fifo' }], 'not a file, a directory'],
    ['a bad name after much that is good', [LARGE, { name: '../x' }], 'outside the declared outputs'],
    ['a device after much that is good', [LARGE, { name: 'dist/x', type: 'block-device' }], 'not a file, a directory'],
    ['escape codes, which are not printed', [{ name: '\x1b[2J' }], '`\\x1b[2J`'],
  ])('%s', async (_, headers, reason) => {
    expect(await refusalOf(await forge([GOOD, ...headers]))).toContain(reason);
  });

  test('any changed byte', async () => {
    const [bytes, cache, project] = [await stored(), machine(), checkout()];
    for (let index = 0; index < bytes.length; index++) {
      cache.plantArchive(bytes.map((byte, at) => (at === index ? byte ^ 1 : byte)));
      expect((await cache.restore(project)).reason).toBe('its archive in the cache is damaged');
    }
    expect(project.tree()).toEqual({});
  });

  test.each([
    ['nothing', () => Buffer.alloc(0)],
    ['a cut-off end', (bytes) => bytes.subarray(0, -1)],
    ['an added end', (bytes) => Buffer.concat([bytes, Buffer.alloc(1)])],
    ['no seal', (bytes) => gzipSync(gunzipSync(bytes))],
    ['a seal on what is not gzip', () => sealed(Buffer.from('text'))],
    ['a seal on what is not tar', () => sealed(gzipSync('text'.repeat(500)))],
    ['a seal on half a tar', (bytes) => sealed(gzipSync(gunzipSync(bytes).subarray(0, 1028)))],
    ["another key's archive", () => stored({}, keyOf('other'))],
  ])('%s', async (_, spoil) => {
    expect(await refusalOf(await spoil(await stored()))).toContain('is damaged');
  });

  test('with a signing key, no signature or that of another key', async () => {
    const settings = { JR_CACHE_SIGNING_KEY: 'ours' };
    expect(await refusalOf(await stored(), settings)).toContain('is not signed');
    expect(await refusalOf(await stored({ JR_CACHE_SIGNING_KEY: 'theirs' }), settings)).toContain('wrong signature');
  });
});
