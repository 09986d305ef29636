// jr replaces or removes only files that the recipe wrote, and that are unchanged since.
import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { world } from '../world.js';
import { copier, copyAll, notStored } from './support.js';

/** Writes `dist/NAME` and the argument, from the source of the same name. */
function maker(name, { clears = false, ...more } = {}) {
  const run = (disk, argument) => {
    if (clears) disk.remove('dist');
    disk.write(`dist/${name}${argument}`, disk.read(name));
  };
  return { inputs: [name], outputs: ['dist'], restores: true, run, ...more };
}

const SOURCES = { js: '1', css: '1' };

describe('recipes that share a directory', () => {
  test("do not bring back each other's stale files", async () => {
    const disk = world({ js: maker('js'), css: maker('css') }, SOURCES);
    await disk.log('js, css');
    disk.write('js', '2');
    await disk.log('js, css');
    expect(disk.files('dist')).toEqual({ 'dist/css': '1', 'dist/js': '2' });
  });

  test.each([[['css, js']], [['css', 'js']]])("do not remove each other's files: %j", async (commands) => {
    const disk = world({ js: maker('js'), css: maker('css') }, SOURCES);
    await disk.log('js');
    const other = disk.checkout('other');
    const reasons = [];
    for (const command of commands) reasons.push(...(await other.run(command)).reasons);
    expect(other.files('dist')).toEqual({ 'dist/css': '1', 'dist/js': '1' });
    expect(reasons).toContain('js not restored: `dist/css` is not as this recipe wrote it');
  });

  test.each(['js, css', 'js a, js b'])('are restored beside the same files as before: %s', async (calls) => {
    const disk = world({ js: maker('js', { hasParameter: true }), css: maker('css') }, SOURCES);
    const log = await disk.log(calls);
    const other = disk.checkout('other');
    expect([await other.log(calls), other.files('dist')]).toEqual([
      log.replaceAll('ran', 'restored'),
      disk.files('dist'),
    ]);
  });

  test("run, rather than remove each other's files, even if they clear it", async () => {
    const disk = world({ js: maker('js', { clears: true }), css: maker('css', { clears: true }) }, SOURCES);
    await disk.log('js, css');
    expect([await disk.log('js'), disk.files('dist')]).toEqual(['ran js', { 'dist/js': '1' }]);
  });

  test.each([true, false])('do not claim what the other may have written meanwhile; it has inputs: %s', async (has) => {
    let resume;
    const written = new Promise((resolve) => (resume = resolve));
    let start;
    const started = new Promise((resolve) => (start = resolve));
    const js = maker('js', { cleans: true, run: (disk) => (start(), written.then(() => disk.write('dist/js', '1'))) });
    const run = (disk) => started.then(() => resume(disk.write('dist/css', '1')));
    const disk = world({ js, css: maker('css', { run, inputs: has ? ['css'] : [] }) }, SOURCES);
    const { reasons } = await disk.run('js, css', { parallel: true });
    expect(reasons).toContainEqual(expect.stringMatching(/^js not stored: `css` ran at the same time/));
    disk.write('js', '2');
    expect([await disk.log('js'), disk.read('dist/css')]).toEqual(['ran js', '1']);
  });

  test('are restored if one depends on the other', async () => {
    const disk = world({ js: maker('js'), css: maker('css', { needs: ['js'] }) }, SOURCES);
    await disk.log('css');
    expect(await disk.checkout('other').log('css')).toBe('restored js, restored css');
  });
});

describe('runs with other arguments', () => {
  test.each([false, true])('keep their files, with the records lost: %s', async (isLost) => {
    const disk = world({ js: maker('js', { hasParameter: true }) }, SOURCES);
    for (const text of ['1', '2', '1', '2']) {
      disk.write('js', text);
      for (const call of text === '1' ? ['js a', 'js b'] : ['js b', 'js a']) {
        if (isLost) disk.remove('.justcache');
        await disk.log(call);
      }
      expect(disk.files('dist')).toEqual({ 'dist/jsa': text, 'dist/jsb': text });
    }
  });

  test("replace each other's files", async () => {
    const disk = world(
      { js: maker('js', { hasParameter: true, run: (at, mode) => at.write('dist/app', mode) }) },
      SOURCES,
    );
    for (const call of ['js a', 'js b']) await disk.log(call);
    expect([await disk.log('js a'), disk.read('dist/app')]).toEqual(['restored js a', 'a']);
  });

  test('are cleaned away by `jr:clean`, unless one command asks for both', async () => {
    const disk = world({ js: maker('js', { hasParameter: true, cleans: true }) }, SOURCES);
    await disk.log('js a, js b');
    expect(Object.keys(disk.files('dist'))).toEqual(['dist/jsa', 'dist/jsb']);
    await disk.log('js c');
    expect([await disk.log('js a'), disk.files('dist')]).toEqual(['restored js a', { 'dist/jsa': '1' }]);
  });
});

describe.each([
  ['src', 'src/*.js'],
  ['src', '**/*.js'],
  ['src/*.ts', 'src/*.js'],
])('with the input `%s` and the output `%s`', (input, output) => {
  const compile = (disk) => disk.write(`src/${disk.read('src/a.ts')}.js`, 'made');
  const project = () =>
    world({ tsc: { inputs: [input], outputs: [output], restores: true, run: compile } }, { 'src/a.ts': 'a' });

  test('a source is never overwritten', async () => {
    const disk = project();
    disk.write('src/own.js', 'first');
    await disk.log('tsc');
    disk.write('src/own.js', 'edited');
    expect([await disk.log('tsc'), disk.read('src/own.js')]).toEqual(['ran tsc', 'edited']);
  });

  test.each([
    ['ran tsc', 'mine'],
    ['restored tsc', ''],
  ])('a source is never removed, but what a run made is: %s', async (log, source) => {
    const disk = project();
    await disk.log('tsc');
    if (source) disk.write('src/own.js', source);
    disk.write('src/a.ts', 'b');
    await disk.log('tsc');
    disk.write('src/a.ts', 'a');
    expect([await disk.log('tsc'), disk.read('src/own.js')]).toEqual([log, source]);
    expect(disk.read('src/b.js')).toBe(source ? 'made' : '');
  });
});

describe('a file that matches both an input and an output', () => {
  const fix = (disk) => {
    for (const [name, text] of Object.entries(disk.files('src'))) disk.write(name, text.toUpperCase());
  };
  const fixer = (more) =>
    copier({ inputs: ['**/*.js'], outputs: ['src'], run: fix, ...more }, { 'src/a.js': 'a', 'config.js': '' });

  test.each([
    [{ 'src/a.js': 'edited' }, { 'src/a.js': 'EDITED' }],
    [{ 'src/b.js': 'new' }, { 'src/a.js': 'A', 'src/b.js': 'NEW' }],
  ])('counts when the user writes %j', async (edits, result) => {
    for (const more of [{}, { restores: false }, { cleans: true }]) {
      const disk = fixer(more);
      expect([await disk.log('b'), await disk.log('b')]).toEqual(['ran b', 'skipped b']);
      for (const [name, text] of Object.entries(edits)) disk.write(name, text);
      expect([await disk.log('b'), disk.files('src')]).toEqual(['ran b', result]);
    }
  });

  test('is not claimed if it appears among sources during a run', async () => {
    const disk = fixer({ cleans: true, run: (at, _, { adds }) => adds && at.write('src/saved.js', 'mine') });
    await disk.log('b', { adds: true });
    disk.write('config.js', '2');
    expect([await disk.log('b'), disk.read('src/saved.js')]).toEqual(['ran b', 'mine']);
  });

  test.each([{ 'package-lock.json': 'old' }, {}])(
    'is never replaced or cleaned if it is a lock file: %j',
    async (lock) => {
      const run = (disk) => {
        disk.write('package-lock.json', disk.read('package-lock.json') || disk.read('package.json'));
        disk.write('node_modules/x', disk.read('package-lock.json'));
      };
      const declared = { inputs: ['package*.json'], outputs: ['node_modules', 'package-lock.json'] };
      const disk = copier({ ...declared, cleans: true, run }, { 'package.json': 'old', ...lock });
      await disk.log('b');
      disk.write('package.json', 'new');
      expect([await disk.log('b'), disk.read('package-lock.json')]).toEqual(['ran b', 'old']);
      disk.write('package-lock.json', 'pulled');
      expect([await disk.log('b'), disk.read('node_modules/x')]).toEqual(['ran b', 'pulled']);
      const other = disk.checkout('other');
      for (const name of ['package.json', 'package-lock.json']) other.write(name, disk.read(name));
      expect([await other.log('b'), other.read('node_modules/x')]).toEqual(['restored b', 'pulled']);
    },
  );

  test('is an output like any other if the recipe created it', async () => {
    const disk = copier({ inputs: ['.'] });
    for (const text of ['1', '2']) await (disk.write('src/a', text), disk.log('b'));
    disk.write('src/a', '1');
    expect([await disk.log('b'), disk.read('dist/a'), await disk.log('b')]).toEqual(['restored b', '1', 'skipped b']);
  });

  test("is in a dependant's key, even among too many files to read", async () => {
    const many = Object.fromEntries(Array.from({ length: 2001 }, (_, index) => [`src/${index}.js`, '']));
    const pack = {
      inputs: ['config.js'],
      outputs: ['out'],
      needs: ['fix'],
      restores: true,
      run: (at) => at.write('out', at.read('src/0.js')),
    };
    const disk = world({ fix: { inputs: ['**/*.js'], outputs: ['src'] }, pack }, { ...many, 'config.js': '' });
    await disk.log('pack');
    disk.write('src/0.js', 'edited');
    expect([await disk.log('pack'), disk.read('out')]).toEqual(['ran fix, ran pack', 'edited']);
  });
});

describe('a directory that the recipe shares with the user', () => {
  test('keeps their edits and their new files, and no other checkout gets them', async () => {
    const disk = copier({ cleans: true }, { 'src/a': 'a', 'dist/index': 'first' });
    await disk.log('b');
    const mine = { 'dist/index': 'edited', 'dist/helper': 'new' };
    for (const [name, text] of Object.entries(mine)) disk.write(name, text);
    expect([await disk.log('b'), disk.files('dist')]).toEqual(['ran b', { 'dist/a': 'a', ...mine }]);
    const other = disk.checkout('other');
    expect([await other.log('b'), other.files('dist')]).toEqual([
      'restored b',
      { 'dist/a': 'a', 'dist/index': 'first' },
    ]);
  });

  test('keeps a file that they save while the archive is on its way', async () => {
    const disk = copier();
    for (const text of ['1', '2']) await (disk.write('src/a', text), disk.log('b'));
    disk.write('src/a', '1');
    const wrapStore = (store) => ({
      restore: (...args) => (disk.write('dist/a', 'saved'), store.restore(...args)),
      save: async () => undefined,
    });
    expect((await disk.run('b', { wrapStore })).reasons).toContain(
      'b not restored: `dist/a` is not as this recipe wrote it',
    );
  });

  test('is restored without a record if all in it is right already', async () => {
    const disk = copier({ cleans: true });
    await disk.log('b');
    for (const name of ['.justcache', 'dist/b']) disk.remove(name);
    expect([await disk.log('b'), disk.read('dist/b')]).toEqual(['restored b', 'b']);
    // The file that was there has not become the recipe's own.
    disk.remove('src/a');
    await disk.log('b');
    expect(disk.read('dist/a')).toBe('a');
  });
});

describe('`jr:clean`', () => {
  test('removes only what the recipe wrote and is unchanged since', async () => {
    const disk = copier({ cleans: true }, { 'src/a': 'a', 'src/edited': '', 'src/deep/stale': '' });
    await disk.log('b');
    for (const name of ['src/edited', 'src/deep']) disk.remove(name);
    for (const name of ['dist/edited', 'dist/added']) disk.write(name, 'mine');
    await disk.log('b');
    expect(fs.readdirSync(disk.path('dist')).sort()).toEqual(['a', 'added', 'edited']);
  });

  test("leaves a dependency's output that the recipe has rewritten", async () => {
    const run = (disk) => disk.write('dist/js', disk.read('dist/js') || 'lost');
    const disk = world({ js: maker('js'), css: maker('css', { needs: ['js'], cleans: true, run }) }, SOURCES);
    await disk.log('css');
    disk.write('css', '2');
    expect([await disk.log('css'), disk.read('dist/js')]).toEqual(['skipped js, ran css', '1']);
  });

  test('removes what a failed run wrote', async () => {
    const disk = copier({
      cleans: true,
      run: (at) => (copyAll(at), at.read('src/b') && Promise.reject(new Error('b'))),
    });
    expect((await disk.run('b')).error.message).toBe('b');
    disk.remove('src/b');
    expect([notStored(await disk.run('b')), disk.files('dist')]).toEqual([undefined, { 'dist/a': 'a' }]);
  });

  test('makes a recipe run once it is added', async () => {
    const recipe = { inputs: ['src'], outputs: ['dist'], run: copyAll };
    const disk = world({ b: recipe }, { 'src/a': 'a', 'src/b': 'b' });
    await disk.log('b');
    disk.remove('src/b');
    await disk.log('b');
    recipe.cleans = true;
    expect([await disk.log('b'), disk.files('dist')]).toEqual(['ran b', { 'dist/a': 'a' }]);
  });

  test.each([
    ['dist', 'src'],
    ['dist', 'src/a'],
    ['dist/*', 'src'],
  ])('removes nothing through a link, with the output `%s` and a link to `%s`', async (output, target) => {
    const run = (disk) => fs.existsSync(disk.path('dist')) || fs.symlinkSync(target, disk.path('dist'));
    const disk = copier(
      { inputs: ['in'], outputs: [output], cleans: true, restores: false, run },
      { in: '', 'src/a': 'a' },
    );
    for (const text of ['1', '2']) await (disk.write('in', text), disk.log('b'));
    expect(disk.read('src/a')).toBe('a');
  });
});
