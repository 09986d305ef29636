import * as fs from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Allowance } from '../../src/cache/recipe/allowance.js';
import { lockEntry } from '../../src/cache/record/directory.js';
import { sleep } from '../../src/system/sleep.js';
import { world } from './world.js';

const copier = (from, to, more) => ({
  inputs: [from],
  outputs: [to],
  run: (disk) => disk.write(to, disk.read(from)),
  ...more,
});

const GEN = {
  inputs: ['src/**/*.ts', 'assets', '!src/*.test.ts'],
  outputs: ['out'],
  env: ['CC'],
  run(disk) {
    disk.remove('out');
    for (const name of ['a', 'b']) disk.write(`out/${name}.js`, name);
    fs.mkdirSync(disk.path('out/empty'));
    fs.symlinkSync('a.js', disk.path('out/link'));
  },
};
const GEN_FILES = { 'src/a.ts': 'a', 'src/deep/b.ts': 'b', 'src/a.test.ts': 't', 'assets/.hidden/logo': 'l' };

async function generated() {
  const disk = world({ gen: GEN }, GEN_FILES);
  expect(await disk.log('gen')).toBe('ran gen');
  return disk;
}

function overwriteUnseen(disk, name) {
  const { atime, mtimeMs } = fs.statSync(disk.path(name));
  disk.write(name, 'z');
  fs.utimesSync(disk.path(name), atime, mtimeMs / 1000);
}

function relink(disk, target, name) {
  disk.remove(name);
  fs.symlinkSync(target, disk.path(name));
}

describe('a recipe', () => {
  test.each([
    ['input `src/deep/b.ts` changed', (disk) => disk.write('src/deep/b.ts', 'x')],
    ['input `src/a.ts` changed', (disk) => overwriteUnseen(disk, 'src/a.ts')],
    ['input `src/a.ts` changed', (disk) => fs.chmodSync(disk.path('src/a.ts'), 0o755)],
    ['input `src/c.ts` is new', (disk) => disk.write('src/c.ts', '')],
    ['input `src/a.ts` is gone', (disk) => disk.remove('src/a.ts')],
    ['input `assets/.hidden/logo` changed', (disk) => disk.write('assets/.hidden/logo', 'x')],
    ['output `out` is missing', (disk) => disk.remove('out')],
    ['output `out/b.js` is missing', (disk) => disk.remove('out/b.js')],
    ['output `out/empty` is missing', (disk) => disk.remove('out/empty')],
    ['output `out/b.js` changed', (disk) => overwriteUnseen(disk, 'out/b.js')],
    ['output `out/b.js` changed', (disk) => fs.chmodSync(disk.path('out/b.js'), 0o400)],
    ['output `out/link` changed', (disk) => relink(disk, 'b.js', 'out/link')],
    ['the variable `CC` changed', () => ({ env: { CC: '' } })],
    ['its exported variables changed', () => ({ exports: { A: '1' } })],
    ['`--no-cache` is given', () => ({ noCache: true })],
  ])('runs because %s', async (reason, change) => {
    const disk = await generated();
    const options = change(disk);
    expect((await disk.run('gen', options)).reasons).toEqual([`gen runs: ${reason}`]);
    expect(await disk.log('gen', { ...options, noCache: false })).toBe('skipped gen');
  });

  test.each([
    ['an input is touched', (disk) => disk.write('src/a.ts', 'a')],
    ['an output is touched', (disk) => disk.write('out/a.js', 'a')],
    ['a file is added to the outputs', (disk) => disk.write('out/extra.js', '')],
    ['an excluded file changes', (disk) => disk.write('src/a.test.ts', 'x')],
    ['another variable changes', () => ({ env: { OTHER: '1' } })],
  ])('is still skipped after %s', async (_, change) => {
    const disk = await generated();
    expect(await disk.log('gen', change(disk))).toBe('skipped gen');
  });

  test('is skipped without a write or a lock, once its files have settled', async () => {
    const disk = await generated();
    const skipsWithoutWriting = async () => {
      const before = fs.statSync(disk.path('.justcache')).ctimeMs;
      await sleep(20);
      return (await disk.log('gen')) === 'skipped gen' && fs.statSync(disk.path('.justcache')).ctimeMs === before;
    };
    await expect.poll(skipsWithoutWriting).toBe(true);
  });

  test('runs once when two runs want it at once', async () => {
    const disk = world({ gen: GEN }, GEN_FILES);
    expect((await Promise.all([disk.log('gen'), disk.log('gen')])).sort()).toEqual(['ran gen', 'skipped gen']);
  });

  test('is skipped if another run has built it between its check and its lock', async () => {
    const disk = world({ gen: GEN }, GEN_FILES);
    let other;
    expect(await disk.log('gen', { afterMiss: () => (other ??= disk.log('gen')) })).toBe('skipped gen');
    expect(await other).toBe('ran gen');
  });

  test('is checked again after waiting for its lock, even if the record is as it was', async () => {
    const disk = await generated();
    disk.write('src/a.ts', 'edited');
    const { release } = await lockEntry(disk.record('gen'), (work) => work);
    const onWait = () => (disk.write('src/a.ts', 'a'), release());
    expect(await disk.log('gen', { onWait })).toBe('skipped gen');
  });

  test('does not take its outputs for inputs, even if only they match one side of a brace', async () => {
    const disk = world({ gen: { ...copier('a.ts', 'dist/a.js'), inputs: ['**/*.{ts,js}'] } }, { 'a.ts': '' });
    expect([await disk.log('gen'), await disk.log('gen')]).toEqual(['ran gen', 'skipped gen']);
  });

  test('sees through an output that is a link to a directory', async () => {
    const disk = world({ gen: { ...copier('src/a', 'out/a'), outputs: ['out'] } }, { 'src/a': '', 'scratch/x': '' });
    relink(disk, 'scratch', 'out');
    expect([await disk.log('gen'), await disk.log('gen')]).toEqual(['ran gen', 'skipped gen']);
    disk.remove('scratch/a');
    expect(await disk.log('gen')).toBe('ran gen');
  });

  test.each([
    ['node_modules', 3],
    ['many', 2001],
  ])('knows the files in %s by their stamps', async (folder, count) => {
    const run = (disk) => Array.from({ length: count }, (_, index) => disk.write(`${folder}/${index}`, 'x'));
    const disk = world({ install: { inputs: ['src'], outputs: [folder], run } });
    expect([await disk.log('install'), await disk.log('install')]).toEqual(['ran install', 'skipped install']);
    expect(JSON.parse(fs.readFileSync(disk.record('install'))).runs[0].outputs.hashes).toMatch(/^,+$/);
    overwriteUnseen(disk, `${folder}/2`);
    expect(await disk.log('install')).toBe('ran install');
  });

  test.each([
    (text) => text.slice(0, 90),
    () => '',
    () => 'null',
    (text) => text.replace('"version":3', '"version":4'),
    (text) => text.replace('"names":[', '"names":[7,'),
    (text) => text.replace('"names":[', '"names":["x",'),
    (text) => text.replace('"earlier":[', '"earlier":[null'),
    (text) => text.replace('"outputPatterns":[', '"outputPatterns":[7,'),
    (text) => text.replace(/"own":"\d*"/, '"own":1'),
    (text) => text.replace('"runs":[', '"runs":[null,'),
    (text) => text.replace('"dependencies":[', '"dependencies":[null'),
    (text) => text.replace(/"stamps":"./, '"stamps":"'),
  ])('runs if its record is damaged: %s', async (damage) => {
    const disk = await generated();
    fs.writeFileSync(disk.record('gen'), damage(fs.readFileSync(disk.record('gen'), 'utf8')));
    expect([await disk.log('gen'), await disk.log('gen')]).toEqual(['ran gen', 'skipped gen']);
  });
});

describe('an input that changes during a run', () => {
  test('is not recorded, even if the change is undone before the run ends', async () => {
    const run = (disk, _, { edits }) => {
      if (edits) disk.write('src/a', 'b');
      disk.write('out', disk.read('src/a'));
      if (edits) disk.write('src/a', 'a');
    };
    const disk = world({ copy: copier('src/a', 'out', { run, restores: true }) });
    fs.utimesSync(disk.path('src/a'), 1, 1);
    await disk.log('copy', { edits: true });
    expect([await disk.log('copy'), disk.read('out')]).toEqual(['ran copy', 'a']);
  });

  test.each([
    [[], 'ran fmt'],
    [['src/a'], 'skipped fmt'],
  ])('is rewritten unchanged by every run, with the outputs %j: %s', async (outputs, outcome) => {
    let time = 0;
    const run = (at) => fs.utimesSync(at.path('src/a'), ++time, time);
    const disk = world({ fmt: { inputs: ['src'], outputs, run } });
    await disk.log('fmt');
    expect([await disk.log('fmt'), await disk.log('fmt')]).toEqual([outcome, outcome]);
  });

  test("may be a dependency's output, which another recipe overwrites", async () => {
    let overwritten;
    const done = new Promise((resolve) => (overwritten = resolve));
    let started;
    const running = new Promise((resolve) => (started = resolve));
    const disk = world({
      lib: copier('src/a', 'lib'),
      app: copier('src/a', 'app', {
        needs: ['lib'],
        run: (at) => (started(), done.then(() => at.write('app', at.read('lib')))),
      }),
      other: { run: (at) => running.then(() => overwritten(at.write('lib', 'other'))) },
    });
    await disk.log('app, other', { parallel: true });
    expect([await disk.log('app'), disk.read('app')]).toEqual(['ran lib, ran app', 'a']);
  });
});

describe('quick runs that share one look at their dependencies', () => {
  const RECIPES = {
    lib: copier('src/a', 'lib'),
    app: copier('src/b', 'app', {
      needs: ['lib'],
      restores: true,
      run: (disk, _, { edits }) => (edits && disk.write('src/a', 'edited'), disk.write('app', disk.read('src/a'))),
    }),
    top: copier('app', 'top', { needs: ['app'], restores: true }),
  };

  test.each([
    [false, 'ran lib, restored app, restored top'],
    [true, 'ran lib, ran app, ran top'],
  ])('with an edit: %s', async (edits, log) => {
    const waitMs = vi.spyOn(Allowance.prototype, 'waitMs', 'get').mockReturnValue(600_000);
    onTestFinished(() => waitMs.mockRestore());
    const disk = world(RECIPES, { 'src/a': 'a', 'src/b': '' });
    await disk.log('top', { edits });
    expect(waitMs).toHaveBeenCalled();
    const other = disk.checkout('other');
    expect([await other.log('top'), other.read('top')]).toEqual([log, 'a']);
    disk.write('src/a', 'a');
    await disk.log('top');
    expect([disk.read('top'), await disk.log('top')]).toEqual(['a', 'skipped lib, skipped app, skipped top']);
  });
});

describe('dependencies', () => {
  const FILES = { 'lib.c': '1', 'app.c': '2' };
  const chain = (lib) =>
    world({ lib, mid: { needs: ['lib'] }, app: copier('app.c', 'app', { needs: ['mid'] }) }, FILES);

  test.each([
    ['outputs', copier('lib.c', 'lib')],
    ['no outputs', { inputs: ['lib.c'] }],
    ['no inputs', { ...copier('lib.c', 'lib'), inputs: [] }],
  ])('with %s count, whenever they ran and under --no-deps', async (_, lib) => {
    const disk = chain(lib);
    await disk.log('app');
    expect(await disk.log('app')).toMatch(/skipped app$/);
    expect(await disk.log('app', { noDeps: true })).toBe('skipped app');
    for (const noDeps of [false, true]) {
      disk.write('lib.c', String(noDeps));
      await disk.log('lib');
      expect((await disk.run('app', { noDeps })).reasons).toEqual(['app runs: its dependency `lib` changed']);
      expect(await disk.log('app')).toMatch(/skipped app$/);
    }
  });

  test('that make the same again do not make their dependants run', async () => {
    const disk = chain(copier('lib.c', 'lib'));
    await disk.log('app');
    disk.remove('lib');
    expect(await disk.log('app')).toBe('ran lib, ran mid, skipped app');
  });
});

describe('restoring', () => {
  const RECIPES = {
    install: { inputs: ['lock'], outputs: ['node_modules'], run: (disk) => disk.write('node_modules/x', disk.root) },
    lib: copier('src/a', 'lib', { restores: true, needs: ['install'], text: (disk) => `cc -I${disk.root}/src` }),
    app: copier('src/b', 'app', { restores: true, needs: ['lib'], env: ['CC'] }),
  };
  const FILES = { 'src/a': 'a', 'src/b': 'b', lock: '' };

  test.each([
    ['ran install, restored lib, restored app', () => undefined],
    ['ran install, restored lib, ran app', (disk) => disk.write('src/b', 'x')],
    ['ran install, restored lib, ran app', () => ({ env: { CC: 'x' } })],
    ['ran install, ran lib, ran app', (disk) => disk.write('lock', 'x')],
    ['ran install, ran lib, ran app', () => ({ noCache: true })],
    ['ran install, restored lib, restored app', () => ({ exports: { JR_CACHE_TOKEN: 'x' } })],
    ['ran app', () => ({ noDeps: true })],
  ])('in another checkout: %s, after %s', async (log, change) => {
    const disk = world(RECIPES, FILES);
    await disk.log('app');
    const other = disk.checkout('some/where (else)');
    expect(await other.log('app', change(other))).toBe(log);
  });

  test.each(['a', 'b'])('that stops half-way is not taken for up to date with the input %s', async (text) => {
    const disk = world({ lib: copier('src/a', 'lib', { restores: true }) });
    await disk.log('lib');
    disk.write('src/a', 'b');
    const restore = async () => (disk.write('lib', 'half'), Promise.reject(new Error('killed')));
    expect((await disk.run('lib', { wrapStore: () => ({ restore }) })).error.message).toBe('killed');
    disk.write('src/a', text);
    expect([await disk.log('lib'), disk.read('lib')]).toEqual(['ran lib', text]);
  });

  test('leaves alone the inputs that lie among the outputs', async () => {
    const recipe = { ...copier('site/parts/a', 'site/a'), inputs: ['src', 'site/parts'], outputs: ['site'] };
    const disk = world({ site: { ...recipe, restores: true } }, { 'src/a': '', 'site/parts/a': 'a' });
    await disk.log('site');
    disk.write('site/parts/a', 'edited');
    expect([await disk.log('site'), disk.read('site/a')]).toEqual(['ran site', 'edited']);
  });

  test('does not count a store among the inputs', async () => {
    const disk = world({ lib: { ...copier('src/a', 'lib'), inputs: ['.'], restores: true } });
    const options = { store: disk.path('.cache') };
    expect([await disk.log('lib', options), await disk.log('lib', options)]).toEqual(['ran lib', 'skipped lib']);
  });
});

test('a link that leads nowhere is an input as it is, but not the file that a pattern must match', async () => {
  const disk = world({ copy: { inputs: ['src'] } });
  await disk.log('copy');
  for (const target of ['nowhere', 'elsewhere', 'link']) {
    disk.remove('src/link');
    fs.symlinkSync(target, disk.path('src/link'));
    expect([await disk.log('copy'), await disk.log('copy')]).toEqual(['ran copy', 'skipped copy']);
  }
  disk.remove('src/a');
  expect((await disk.run('copy')).error.message).toContain('no file matches');
});

test('`..` after a link leads to the parent of its target, as it does for the recipe', async () => {
  const disk = world({ read: { inputs: ['link/../file'] } }, { file: '', 'far/file': '', 'far/target/x': '' });
  fs.symlinkSync('far/target', disk.path('link'));
  await disk.log('read');
  disk.write('file', 'edited');
  expect(await disk.log('read')).toBe('skipped read');
  disk.write('far/file', 'edited');
  expect(await disk.log('read')).toBe('ran read');
});
