// jr stores only what a clean checkout would build.
import * as fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { world } from '../world.js';
import { copier, copyAll, notStored } from './support.js';

describe('a run is not stored', () => {
  /** Copies with the times of the sources, as `cp -p` does. */
  const copyWithTimes = (disk) => {
    copyAll(disk);
    for (const name of Object.keys(disk.files('dist'))) fs.utimesSync(disk.path(name), 1, 1);
  };

  test.each([
    ['nothing more', () => undefined],
    ['`chmod -R`', (disk) => Object.keys(disk.files('dist')).forEach((name) => fs.chmodSync(disk.path(name), 0o644))],
  ])('if it left an earlier output, and did %s', async (_, then) => {
    const disk = copier({ run: (at) => (copyAll(at), then(at)) });
    await disk.log('b');
    disk.remove('src/b');
    expect(notStored(await disk.run('b'))).toMatch(
      /^the run did not rewrite `dist\/b`, an output of an earlier run; .*"jr:clean"/,
    );
    const other = disk.checkout('other');
    other.remove('src/b');
    expect([await other.log('b'), other.files('dist')]).toEqual(['ran b', { 'dist/a': 'a' }]);
  });

  test('but is once that has been deleted by hand', async () => {
    const disk = copier();
    await disk.log('b');
    for (const name of ['src/b', 'dist/b']) disk.remove(name);
    expect(notStored(await disk.run('b'))).toBeUndefined();
  });

  test('but is if it made the same files anew, with their old times', async (context) => {
    const disk = copier({ run: (at) => (at.remove('dist'), copyWithTimes(at)) });
    context.skip(fs.statSync(disk.root).birthtimeMs === 0, 'this file system keeps no creation times');
    await disk.log('b');
    disk.write('src/a', 'edited');
    expect(notStored(await disk.run('b'))).toBeUndefined();
  });

  test('if it wrote nothing, though the record is lost', async () => {
    const disk = copier({
      env: ['MODE'],
      run: (at, _, { env }) => at.read('dist/app') || at.write('dist/app', env.MODE),
    });
    await disk.log('b', { env: { MODE: 'debug' } });
    disk.remove('.justcache');
    expect(notStored(await disk.run('b', { env: { MODE: 'release' } }))).toMatch(
      /^the run did not rewrite the output `dist\/app`/,
    );
  });

  test.each([
    ['its time', () => undefined],
    ['only its change time', (disk) => fs.utimesSync(disk.path('src/a'), 1, 1)],
  ])('if an edit was undone meanwhile and left %s, whatever earlier runs saw', async (_, hide) => {
    const run = (disk, _, { edit }) => {
      if (edit) disk.write('src/a', edit);
      copyAll(disk);
      if (edit) hide(disk, disk.write('src/a', 'a'));
    };
    const disk = copier({ run });
    fs.utimesSync(disk.path('src/a'), 1, 1);
    for (const edit of ['a', 'edited']) {
      disk.remove('dist');
      expect(notStored(await disk.run('b', { edit }))).toMatch(/^input `src\/a` was written to during the run; /);
    }
    expect(await disk.checkout('other').log('b')).toBe('ran b');
  });
});

test("a dependant is not handed on if it was built on a dependency's stale files, even too many to read", async () => {
  const make = (disk, _, { env }) => {
    for (let index = 0; index <= 2000; index++) if (!disk.read(`lib/${index}`)) disk.write(`lib/${index}`, env.MODE);
  };
  const disk = world({
    lib: { inputs: ['src'], outputs: ['lib'], env: ['MODE'], run: make },
    app: {
      inputs: ['src'],
      outputs: ['app'],
      needs: ['lib'],
      restores: true,
      run: (at) => at.write('app', at.read('lib/0')),
    },
  });
  const [debug, release] = [{ env: { MODE: 'debug' } }, { env: { MODE: 'release' } }];
  for (const options of [debug, release]) await disk.log('app', options);
  expect(await disk.checkout('second').log('app', release)).toBe('ran lib, ran app');
  expect(await disk.checkout('third').log('app', debug)).toBe('ran lib, restored app');
});

describe('an incremental compiler', () => {
  function compile(disk) {
    const [built, sources] = [JSON.parse(disk.read('note') || '{}'), disk.files('src')];
    for (const [name, text] of Object.entries(sources))
      if (built[name] !== text) disk.write(name.replace('src', 'dist'), text);
    if (disk.read('note') !== JSON.stringify(sources)) disk.write('note', JSON.stringify(sources));
  }
  const compiled = async (more) => {
    const disk = copier({ outputs: ['dist', 'note'], run: compile, ...more });
    await disk.log('b');
    return disk;
  };

  test.each([
    ['all but its note were deleted', (disk) => disk.remove('dist')],
    ['one was deleted', (disk) => disk.remove('dist/b')],
    ['one was edited', (disk) => disk.write('dist/b', 'mine')],
  ])('is not stored until it builds from nothing, after %s', async (_, spoil) => {
    const disk = await compiled();
    spoil(disk);
    for (const text of ['1', '2']) {
      disk.write('src/a', text);
      expect(notStored(await disk.run('b'))).toMatch(/`(?:dist\/b|note)`.*; delete the recipe's outputs once/);
    }
    for (const name of ['dist', 'note']) disk.remove(name);
    expect(notStored(await disk.run('b'))).toBeUndefined();
  });

  test.each(['dist', 'dist/b'])('nor if the record went with `%s`', async (deleted) => {
    const disk = await compiled({ outputs: ['note', 'dist/*'] });
    for (const name of [deleted, '.justcache']) disk.remove(name);
    for (const text of ['1', '2']) {
      disk.write('src/a', text);
      expect(notStored(await disk.run('b'))).toMatch(/^a tool may have skipped work because `note` was there/);
    }
  });

  test.each([
    ['an edited output', (disk) => disk.write('dist/a', 'mine')],
    ['an empty directory', (disk) => ['dist/a', 'dist/b'].forEach((name) => disk.remove(name))],
  ])('nor if the record is lost and it only updates its note, beside %s', async (_, spoil) => {
    const disk = await compiled();
    spoil(disk);
    for (const name of ['src/b', '.justcache']) disk.remove(name);
    expect(notStored(await disk.run('b'))).toMatch(/^a tool may have skipped work because `note` was there/);
  });

  test.each(['1', '2'])('that was run by hand loses no output to `jr:clean`, with the source at %s', async (text) => {
    const disk = await compiled({ cleans: true });
    disk.write('src/a', '1');
    compile(disk);
    disk.write('src/a', text);
    expect([notStored(await disk.run('b')), disk.files('dist')]).toEqual([
      expect.stringContaining("delete the recipe's outputs once"),
      { 'dist/a': text, 'dist/b': 'b' },
    ]);
    expect(fs.readdirSync(disk.path('.justcache'))).toEqual(['.gitignore', expect.stringMatching(/json$/)]);
  });
});

describe("the checkout's path", () => {
  const holder = (run, more) => copier({ outputs: ['out'], run, ...more }).checkout('the first é');

  test.each([
    ['a file', (disk) => disk.write('out', `cd ${disk.root}`)],
    ['a file, across two chunks', (disk) => disk.write('out', ' '.repeat(256 * 1024 - 3) + disk.root)],
    ['a URL', (disk) => disk.write('out', pathToFileURL(disk.root).href)],
    ['escaped JSON', (disk) => disk.write('out', disk.root.replaceAll('/', '\\/'))],
    ['ASCII JSON', (disk) => disk.write('out', disk.root.replace('é', '\\u00e9'))],
    ["make's dependencies", (disk) => disk.write('out', disk.root.replaceAll(' ', '\\ '))],
    ['UTF-16', (disk) => disk.write('out', Buffer.from(disk.root, 'utf16le'))],
    ['a link', (disk) => fs.symlinkSync(disk.path('src/a'), disk.path('out'))],
  ])('in %s keeps the outputs to that checkout', async (_, run) => {
    const disk = holder(run);
    expect((await disk.run('b')).reasons.at(-1)).toMatch(
      /^b stored for this checkout: the output `out` contains the checkout's absolute path.*"anywhere"/,
    );
    expect(await disk.checkout('other').log('b')).toBe('ran b');
    disk.remove('out');
    expect(await disk.log('b')).toBe('restored b');
  });

  test('in the body alone does not', async () => {
    const disk = holder((at) => at.write('out', 'text'), { text: ({ root }) => root });
    await disk.log('b');
    expect(await disk.checkout('other').log('b')).toBe('restored b');
  });

  test('does no harm for as long as the recipe says so', async () => {
    const recipe = { inputs: ['src'], outputs: ['out'], restores: true, run: (at) => at.write('out', at.root) };
    const disk = world({ b: recipe });
    await disk.log('b');
    recipe.restoresAnywhere = true;
    expect([await disk.log('b'), await disk.checkout('second').log('b')]).toEqual(['ran b', 'restored b']);
    recipe.restoresAnywhere = false;
    expect(await disk.checkout('third').log('b')).toBe('ran b');
  });
});

describe('`--no-cache`', () => {
  const flaky = (run) =>
    world({
      install: { inputs: ['src'] },
      b: { inputs: ['src'], outputs: ['out'], restores: true, needs: ['install'], run },
    });

  test('replaces the archive, in a new checkout too', async () => {
    const disk = flaky((at, _, { text }) => at.write('out', text));
    await disk.log('b', { text: 'bad' });
    await disk.checkout('second').log('b', { text: 'good', noCache: true });
    const third = disk.checkout('third');
    expect([await third.log('b'), third.read('out')]).toEqual(['ran install, restored b', 'good']);
  });

  test('drops the archive if the run cannot take its place', async () => {
    const disk = flaky((at) => at.read('out') || at.write('out', 'bad'));
    await disk.log('b');
    await disk.log('b', { noCache: true });
    expect(await disk.checkout('second').log('b')).toBe('ran install, ran b');
  });

  test('runs a recipe whose inputs match nothing, and starts no record for one that is only skipped', async () => {
    const disk = world({ lost: { inputs: ['nothing'] }, found: { inputs: ['src'] } });
    expect(await disk.log('lost, found', { noCache: true })).toBe('ran lost, ran found');
    expect(fs.existsSync(disk.path('.justcache'))).toBe(false);
  });
});
