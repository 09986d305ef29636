import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { has } from '../../support/project.js';
import { checkout, KEY, machine, RESTORED, scratch, treeOf } from './support.js';

const IS_LINUX = process.platform === 'linux';

/** Stores `built`, and restores it over `present`. */
async function restoreOver(built, present, patterns, options) {
  const cache = machine();
  await cache.save(checkout(built, patterns, options));
  const second = checkout(present, patterns, options);
  const before = second.tree();
  const result = await cache.restore(second);
  return { result, warnings: cache.warnings, before, after: second.tree() };
}

/** Permissions do not hold for root. */
async function asOrdinaryUser(work) {
  if (process.geteuid() !== 0) return work();
  process.seteuid(65534);
  return work().finally(() => process.seteuid(0));
}

describe('what comes back', () => {
  test.each([
    ['modes', { 'dist/run': '755: x', 'dist/key': '600: x', 'dist/open': '666: x', 'dist/shared': '1777: /' }],
    ['empty files and directories', { 'dist/empty': '', 'dist/a/b/c': '/' }],
    ['links', { 'dist/a': 'a', 'dist/b': '-> a', 'dist/c': '-> gone', 'dist/d': '-> ..', 'dist/e': '-> /usr/bin/env' }],
    ['long names', { [`dist/${'d'.repeat(200)}/${'f'.repeat(255)}`]: 'x', 'dist/link': `-> ${'t/'.repeat(300)}` }],
    [
      'odd names',
      { 'dist/a b\n\t*?[x]\\': '1', 'dist/-rf': '2', 'dist/..a': '3', 'dist/é😀=': '-> ü', 'dist/...': '/' },
    ],
    ['an archive too large for memory', { 'dist/a': '', 'dist/big': 'x'.repeat(9_000_000), 'dist/z': '-> a' }],
    ['one that does not compress', { 'dist/big': `x${randomBytes(2_500_000).toString('latin1')}`, 'dist/z': 'z' }],
    ...(IS_LINUX ? [['names that are not UTF-8', { 'dist/\udcff/\udce9': 'x', 'dist/link': '-> \udcff' }]] : []),
  ])('%s', async (_, tree) => {
    const [cache, first, second] = [machine(), checkout(tree), checkout()];
    await cache.save(first);
    expect(await cache.restore(second)).toEqual(RESTORED);
    expect(second.tree()).toEqual(first.tree());
    expect(await cache.restore(second)).toEqual(RESTORED);
    expect(second.tree()).toEqual(first.tree());
    expect(cache.warnings).toEqual([]);
  });

  test('outputs above the directory of the recipe', async () => {
    const built = { 'out/web/app': 'new', 'packages/shared.txt': 'shared' };
    const present = { 'out/web/old': 'old', 'out/api': 'other' };
    const { after } = await restoreOver(built, present, ['../../out/web', '../*.txt'], { directory: 'packages/web' });
    expect(after).toEqual({
      ...built,
      out: '/',
      'out/web': '/',
      'out/api': 'other',
      packages: '/',
      'packages/web': '/',
    });
  });

  test('the directory of the recipe as an output', async () => {
    const { after } = await restoreOver({ 'out/new': 'n' }, { 'out/old': 'o' }, ['.'], { directory: 'out' });
    expect(after).toEqual({ out: '/', 'out/new': 'n' });
  });

  test('read-only directories, over others', () =>
    asOrdinaryUser(async () => {
      const built = { dist: '555: /', 'dist/a': '500: /', 'dist/a/new': '444: n' };
      const present = {
        dist: '555: /',
        'dist/b': '555: /',
        'dist/b/old': '444: o',
        'dist/c': '555: /',
        'dist/c/keep': '',
      };
      const { after, warnings } = await restoreOver(built, present, ['dist', '!dist/c/keep']);
      expect(warnings).toEqual([]);
      expect(after).toEqual({ ...built, 'dist/c': '555: /', 'dist/c/keep': '' });
    }));

  test('set-user-ID does not', async () => {
    expect((await restoreOver({ 'dist/su': '4755: x' }, {})).after['dist/su']).toBe('755: x');
  });

  test('any tree over any other, with nothing outside it touched', async () => {
    const { node } = fc.letrec((tie) => ({
      node: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('one', '755: two', '-> a', '-> ../outside', '-> ../../outside'),
        fc.dictionary(fc.constantFrom('a', 'b', 'a.b'), tie('node')),
      ),
    }));
    const flat = (value, path) =>
      typeof value === 'string'
        ? { [path]: value }
        : Object.assign(
            { [path]: '/' },
            ...Object.entries(value).map(([name, inner]) => flat(inner, `${path}/${name}`)),
          );
    const outside = { outside: '/', 'outside/a': 'mine' };
    await fc.assert(
      fc.asyncProperty(node, node, async (built, present) => {
        const wanted = { ...outside, ...flat({ a: built }, 'dist') };
        const { after } = await restoreOver(wanted, { ...outside, ...flat(present, 'dist') });
        expect(after).toEqual(wanted);
      }),
      { seed: 12, numRuns: 60 },
    );
  });

  test.skipIf(!has('tar'))('tar reads an archive too', async () => {
    const [cache, first, target] = [machine(), checkout({ 'dist/a': 'a', 'dist/b': '-> a' }), scratch()];
    await cache.save(first);
    execFileSync('tar', ['-xzmf', cache.archive(), '-C', target]);
    expect(treeOf(target)).toEqual(first.tree());
  });
});

describe('what is left alone', () => {
  test('inputs, exclusions and files that no pattern matches', async () => {
    const kept = { 'gen/in.js': 'edited', 'gen/keep.js': 'mine', 'gen/notes.txt': 'mine', 'dist/.git/HEAD': 'mine' };
    const { after } = await restoreOver(
      { 'gen/a.js': 'a', 'gen/in.js': 'input', 'gen/keep.js': 'theirs', dist: '/' },
      { ...kept, 'gen/old.js': 'old' },
      ['gen/*.js', '!gen/keep.js', 'dist'],
      { inputs: ['gen/in.js'] },
    );
    expect(after).toEqual({ ...kept, gen: '/', 'gen/a.js': 'a', dist: '/', 'dist/.git': '/' });
  });

  test('the other name of a hard link', async () => {
    const [cache, second] = [machine(), checkout({ source: 'mine', dist: '/' })];
    await cache.save(checkout({ 'dist/a': 'built' }));
    fs.linkSync(join(second.root, 'source'), join(second.root, 'dist/a'));
    await cache.restore(second);
    expect(second.tree()).toEqual({ source: 'mine', dist: '/', 'dist/a': 'built' });
  });

  test('a store that lies among the outputs', async () => {
    const project = checkout({ 'dist/a': 'a' });
    const cache = machine({ JR_CACHE_DIR: join(project.root, 'dist/cache') });
    await cache.save(project);
    expect([await cache.restore(project), await cache.restore(project)]).toEqual([RESTORED, RESTORED]);
    expect(fs.readdirSync(cache.directory).sort()).toEqual([`${KEY}.json`, `${KEY}.tar.gz`]);
  });

  test.each([
    ['a link above an output', ['out/app'], { out: '-> real', real: '/' }, '`out` is a link'],
    ['a link above an old output', ['out/app', 'o/*'], { o: '-> real', 'real/mine': 'x' }, '`o` is a link'],
    ['a file above an output', ['out/app'], { out: 'mine' }, '`out` is in the way'],
    [
      'an excluded file in a directory',
      ['out', '!out/app/x'],
      { 'out/app/x': 'x', 'out/old': '' },
      '`out/app/x` is in',
    ],
    ['an input in a directory', ['out'], { 'out/app/input': 'x', 'out/old': '' }, 'the input `out/app/input` is in'],
  ])('everything, if the way is barred by %s', async (_, patterns, present, reason) => {
    const inputs = ['out/app/input'];
    const { result, warnings, before, after } = await restoreOver({ 'out/app': 'a' }, present, patterns, { inputs });
    expect(result).toMatchObject({ restored: false, reason: expect.stringContaining(reason) });
    expect(warnings).toEqual([`cannot restore \`build\`: ${result.reason}`]);
    expect(after).toEqual(before);
  });
});

describe("files that are not the recipe's own", () => {
  const BUILT = { 'dist/a': 'a', 'dist/link': '-> a' };

  test.each([
    ['foreign', { 'dist/a': 'b' }, '`dist/a` is not as this recipe wrote it'],
    ['foreign', { 'dist/a': '755: a' }, '`dist/a` is not as this recipe wrote it'],
    ['foreign', { 'dist/link': '-> b' }, '`dist/link` is not as this recipe wrote it'],
    ['foreign', { 'dist/a/inner': 'a' }, '`dist/a/inner` is not as this recipe wrote it'],
    ['foreign', { dist: 'file' }, '`dist` is not as this recipe wrote it'],
    ['foreign', { 'dist/extra': '' }, '`dist/extra` is not as this recipe wrote it'],
    ['kept', { 'dist/a': 'b' }, '`dist/a` is not as this recipe wrote it'],
    ['replaceable', { 'dist/extra': '' }, '`dist/extra` was written by a run with other arguments'],
  ])('keep an archive from being restored: %s %j', async (standing, present, reason) => {
    const standings = { [Object.keys(present)[0]]: standing };
    const { result, warnings, before, after } = await restoreOver(BUILT, present, ['dist'], { standings });
    expect([result.reason, warnings, after]).toEqual([reason, [], before]);
  });

  test.each([
    ['kept', { 'dist/extra': 'mine' }],
    ['foreign', { 'dist/empty': '/' }],
    ['foreign', { dist: '700: /' }],
  ])('stay beside it: %s %j', async (standing, present) => {
    const { after } = await restoreOver(BUILT, present, ['dist'], {
      standings: { [Object.keys(present)[0]]: standing },
    });
    expect(after).toEqual({ dist: '/', ...BUILT, ...present });
  });
});

test.each([0, 9_000_000])('a file that is right already is not touched, beside one of %d bytes', async (size) => {
  const same = { 'dist/big': 'x'.repeat(size), 'dist/link': '-> same', 'dist/same': 'same' };
  const [cache, first] = [machine(), checkout({ ...same, 'dist/other': `${'x'.repeat(size)}1` })];
  const second = checkout({ ...same, 'dist/other': `${'x'.repeat(size)}2` }, ['dist'], {
    standings: { 'dist/same': 'foreign' },
  });
  const stats = () => Object.keys(same).map((name) => fs.lstatSync(join(second.root, name)).mtimeMs);
  for (const name of Object.keys(same)) fs.lutimesSync(join(second.root, name), 1, 1);
  await cache.save(first);
  expect([await cache.restore(second), stats()]).toEqual([RESTORED, [1000, 1000, 1000]]);
  expect(fs.readFileSync(join(second.root, 'dist/other'), 'latin1').at(-1)).toBe('1');
});

describe('what is not stored', () => {
  test('a link that the recipe may have written through', async () => {
    const { result, warnings } = await restoreOver({ dist: '-> elsewhere', 'elsewhere/app': 'x' }, {});
    expect(result.restored).toBe(false);
    expect(warnings).toEqual([
      expect.stringMatching(/^cannot store .*`dist`: it is a link to a directory that is not/),
    ]);
  });

  test('but a link to another output is', async () => {
    const built = { current: '-> v1', v1: '/', 'v1/app': 'x' };
    expect((await restoreOver(built, {}, ['current', 'v1'])).after).toEqual(built);
  });

  test.each(['0: x', '0: /'])('outputs that cannot be read (%s), and no draft stays', (unreadable) =>
    asOrdinaryUser(async () => {
      const cache = machine();
      await cache.save(checkout({ 'dist/a': 'x'.repeat(1_000_000), 'dist/b': unreadable }));
      expect(cache.warnings).toEqual(['cannot store the outputs of `build`: `dist/b`: permission denied']);
      expect(fs.readdirSync(cache.directory)).toEqual([]);
    }),
  );
});
