// A tool's own state never makes a wrong build, whether or not the recipe declares it.
import * as fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { world } from '../world.js';
import { copyAll, notStored } from './support.js';

const SOURCES = { 'src/a': '1', 'src/b': '1' };
const FINER = { inputs: ['src'], outputs: ['dist'], restores: true };
const KEYS = {
  '`jr:restore`': FINER,
  '`jr:clean`': { ...FINER, cleans: true },
  '`jr:cache`': { ...FINER, cleans: true, exclusiveOutputs: ['dist'] },
};

/** The tool trusts its note of what it has built, and never looks at the outputs. */
const compiler = (note) => (disk) => {
  const [built, sources] = [JSON.parse(disk.read(note) || '{}'), disk.files('src')];
  for (const [name, text] of Object.entries(sources))
    if (built[name] !== text) disk.write(name.replace('src', 'dist'), text);
  if (disk.read(note) !== JSON.stringify(sources)) disk.write(note, JSON.stringify(sources));
};

/** The tool has a note for each source, and copies one more file every time. */
function stamper(disk) {
  disk.write('dist/index', 'index');
  for (const [name, text] of Object.entries(disk.files('src'))) {
    if (disk.read(name.replace('src', 'stamps')) === text) continue;
    for (const folder of ['dist', 'stamps']) disk.write(name.replace('src', folder), text);
  }
}

const IGNORED = { '.gitignore': 'dist\nnote\nstamps\n*.tsbuildinfo\n*.o\n*.log\nkit\nnode_modules\n' };
const projectOf = (keys, run, files = {}) => world({ b: { ...keys, run } }, { ...SOURCES, ...IGNORED, ...files });

function cleanBuild(disk, run) {
  const clean = disk.checkout(`clean-${crypto.randomUUID()}`);
  clean.remove('src');
  for (const [name, text] of Object.entries(disk.files('src'))) clean.write(name, text);
  return { clean, build: () => (run(clean), clean.files('dist')) };
}

describe.each(Object.keys(KEYS))('with %s', (name) => {
  const keys = KEYS[name];
  const step = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(fc.constantFrom('src/a', 'src/b', 'src/c'), fc.constantFrom('1', '2')) },
    { weight: 2, arbitrary: fc.constantFrom('delete', 'clone') },
    { weight: 4, arbitrary: fc.constantFrom(1, 2) },
    { weight: 1, arbitrary: fc.constantFrom('by hand') },
  );

  test.each([
    ['an undeclared note', compiler('note')],
    ['a stamp for each source', stamper],
    ["tsc's notes", compiler('tsconfig.tsbuildinfo')],
    ["tsc's notes in node_modules", compiler('node_modules/.tmp/app.tsbuildinfo')],
  ])(
    'no output is missing or out of date because of %s, here or in a new checkout',
    async (_, run) => {
      const outcomes = new Set();
      const property = fc.asyncProperty(fc.array(step, { minLength: 12, maxLength: 12 }), async (steps) => {
        let disk = projectOf(keys, run);
        for (const each of steps) {
          if (Array.isArray(each)) disk.write(...each);
          // A switch of branches changes every source, which makes the tool build everything.
          if (typeof each === 'number') for (const file of Object.keys(SOURCES)) disk.write(file, `branch ${each}`);
          if (each === 'delete') disk.remove('src/c');
          if (each === 'clone') disk = cleanBuild(disk, run).clean;
          if (each === 'by hand') run(disk);
          const { log, error } = await disk.run('b');
          outcomes.add(log[0]);
          const expected = cleanBuild(disk, run).build();
          // Without the cache, the output of a deleted source stays too.
          expect([error, disk.files('dist')]).toEqual([undefined, expect.objectContaining(expected)]);
          const { clean } = cleanBuild(disk, run);
          await clean.run('b', {
            wrapStore: (store) => ({ restore: (...args) => store.restore(...args), save: () => undefined }),
          });
          expect(clean.files('dist')).toEqual(expected);
        }
      });
      const [seed, numRuns] = [Number(process.env.MODEL_SEED ?? 7), Number(process.env.MODEL_RUNS ?? 5)];
      await fc.assert(property, { seed, numRuns, unbiased: true });
      expect(outcomes).toContain('restored b');
    },
    600_000,
  );

  test('a note that a restore has put out of step is named, and the outputs end up as without the cache', async () => {
    const disk = projectOf(keys, compiler('note'));
    const other = disk.checkout('other');
    other.write('src/a', '2');
    await other.log('b');
    await disk.log('b');
    disk.write('src/a', '2');
    expect(await disk.log('b')).toBe('restored b');
    for (const [file, text] of Object.entries({ 'src/a': '1', 'src/b': '3' })) disk.write(file, text);
    const key = keys.exclusiveOutputs ? 'jr:cache' : 'jr:outputs';
    expect(notStored(await disk.run('b'))).toContain(`add \`[metadata("${key}", "note")]\``);
    expect(disk.files('dist')).toEqual({ 'dist/a': '1', 'dist/b': '3' });
  });

  test.each([
    ['its outputs', ['dist']],
    ['its outputs and its record', ['dist', '.justcache']],
  ])('half a build is not stored after %s were deleted, until the note goes too', async (_, names) => {
    const disk = projectOf(keys, compiler('note'));
    await disk.log('b');
    for (const each of names) disk.remove(each);
    for (const text of ['2', '3']) {
      disk.write('src/a', text);
      expect(notStored(await disk.run('b'))).toMatch(/^a tool may skip work because of `note`/);
    }
    for (const each of ['note', 'dist']) disk.remove(each);
    expect(notStored(await disk.run('b'))).toBeUndefined();
  });

  test('a program that is linked from undeclared objects is not stored', async () => {
    const make = (disk, _, { env }) => {
      if (!disk.read('src/a.o')) disk.write('src/a.o', env.FLAGS);
      disk.write('dist/app', disk.read('src/a.o'));
    };
    const disk = projectOf({ ...keys, inputs: ['src/a'], env: ['FLAGS'] }, make);
    await disk.log('b', { env: { FLAGS: 'debug' } });
    expect(notStored(await disk.run('b', { env: { FLAGS: 'release' } }))).toMatch(/`src\/a.o`.*"src\/\*\*\/\*.o"/);
  });

  test.each(['src', 'src/deep/er'])("a restore replaces tsc's notes among the inputs, in %s", async (folder) => {
    const notes = `${folder}/app.tsbuildinfo`;
    const run = (disk) => ['dist/a', notes].forEach((name) => disk.write(name, disk.read('src/a')));
    const disk = projectOf(keys, run, { 'src/deep/er/c': '1' });
    for (const text of ['1', '2']) await (disk.write('src/a', text), disk.log('b'));
    disk.write('src/a', '1');
    expect([await disk.log('b'), disk.read(notes)]).toEqual(['restored b', '1']);
  });

  test("tsc's notes are stored and restored, and another recipe's notes stay", async () => {
    const disk = projectOf(keys, compiler('tsconfig.tsbuildinfo'));
    await disk.log('b');
    const notes = disk.read('tsconfig.tsbuildinfo');
    disk.write('check.tsbuildinfo', 'theirs');
    for (const text of ['2', '1']) await (disk.write('src/a', text), disk.log('b'));
    expect([disk.read('tsconfig.tsbuildinfo'), disk.read('check.tsbuildinfo')]).toEqual([notes, 'theirs']);
    const other = disk.checkout('other');
    expect([await other.log('b'), other.read('tsconfig.tsbuildinfo'), other.read('check.tsbuildinfo')]).toEqual([
      'restored b',
      notes,
      '',
    ]);
  });
});

describe.each(['`jr:clean`', '`jr:cache`'])('with %s', (name) => {
  const keys = KEYS[name];

  test.each([
    ['a log', 'build.log', (text) => `page-${text}.js`],
    ["Python's byte code", 'tools/__pycache__/a.pyc', (text) => `page-${text}.js`],
    ["a bundler's cache", 'node_modules/.vite/deps.json', (text) => `page-${text}.js`],
    ["a framework's directory, with Vite's names", 'kit/types.d.ts', (text) => `assets/index-B${text}k-_aQz.js`],
    ["the same, with webpack's names", 'kit/types.d.ts', (text) => `static/8d1f03be7${text}/main.4f2a9c1${text}.js`],
  ])('new names beside %s are stored', async (_, file, nameFor) => {
    const disk = projectOf(keys, (at) => {
      at.write(`dist/${nameFor(at.read('src/a'))}`, '');
      at.write(file, at.read('src/a'));
    });
    const results = [];
    for (const text of ['1', '2', '1', '3']) results.push(await (disk.write('src/a', text), disk.run('b')));
    expect(results.map((result) => notStored(result) ?? result.log[0])).toEqual([
      'ran b',
      'ran b',
      'restored b',
      'ran b',
    ]);
    expect(Object.keys(disk.files('dist'))).toEqual([`dist/${nameFor('3')}`]);
  });

  test("a deleted source's output goes, even beside an undeclared file", async () => {
    const disk = projectOf(keys, (at) => (copyAll(at), at.write('kit/list', JSON.stringify(at.files('src')))));
    await disk.log('b');
    disk.remove('src/b');
    expect([notStored(await disk.run('b')), disk.files('dist')]).toEqual([undefined, { 'dist/a': '1' }]);
  });

  test.each([['note'], ['!note']])('the advice to declare `%s` is enough', async (pattern) => {
    const recipe = { ...keys, run: compiler('note') };
    const disk = world({ b: recipe }, { ...SOURCES, ...IGNORED });
    for (const text of ['1', '2']) await (disk.write('src/a', text), disk.log('b'));
    recipe.outputs = ['dist', pattern];
    recipe.exclusiveOutputs &&= recipe.outputs;
    if (pattern === '!note') recipe.run = (at) => (copyAll(at), at.write('note', 'harmless'));
    expect([notStored(await disk.run('b')), disk.files('dist')]).toEqual([undefined, { 'dist/a': '2', 'dist/b': '1' }]);
  });

  test("a deleted source's output stays while its stamp does", async () => {
    const disk = projectOf(keys, stamper);
    await disk.log('b');
    disk.remove('src/b');
    for (const sources of [{ 'src/a': '2' }, { 'src/a': '3', 'src/b': '1' }]) {
      for (const [file, text] of Object.entries(sources)) disk.write(file, text);
      await disk.log('b');
    }
    expect(disk.files('dist')).toEqual({ 'dist/a': '3', 'dist/b': '1', 'dist/index': 'index' });
  });

  test.each(['../node_modules/.cache/app.tsbuildinfo', '../.cache/stamp'])(
    'the state `%s`, elsewhere in the project, is found',
    async (note) => {
      const disk = projectOf(keys, compiler(note));
      const options = { top: disk.path('..') };
      await disk.log('b', options);
      disk.write('src/a', '2');
      expect([notStored(await disk.run('b', options)), disk.files('dist')]).toEqual([
        expect.stringContaining(`"${note}")]`),
        { 'dist/a': '2', 'dist/b': '1' },
      ]);
    },
  );

  test('a run that makes nothing gets its outputs back, even if its state is out of sight', async () => {
    const disk = projectOf({ ...keys, inputs: ['src', 'README'] }, compiler('../note'), { README: '' });
    await disk.log('b');
    disk.write('README', 'edited');
    expect([notStored(await disk.run('b')), disk.files('dist')]).toEqual([
      expect.stringMatching(/^the run wrote no output/),
      { 'dist/a': '1', 'dist/b': '1' },
    ]);
  });

  test("a dependency's notes stay in place during the run", async () => {
    const lib = {
      ...FINER,
      outputs: ['lib'],
      run: (at) => ['lib/a', 'lib.tsbuildinfo'].forEach((file) => at.write(file, 'lib')),
    };
    const b = { ...keys, needs: ['lib'], run: (at) => at.write('dist/a', at.read('lib.tsbuildinfo')) };
    const disk = world({ lib, b }, { ...SOURCES, ...IGNORED });
    expect([await disk.log('b'), disk.read('dist/a')]).toEqual(['ran lib, ran b', 'lib']);
  });
});

test('a run that writes to another ignored directory than `jr:cache` names is not stored', async () => {
  const disk = projectOf(KEYS['`jr:cache`'], (at) => at.write('kit/a', 'a'));
  expect(notStored(await disk.run('b'))).toContain('add `[metadata("jr:cache", "kit")]`');
});

test("a user's file among the outputs is no sign of a tool's state", async () => {
  const disk = projectOf(KEYS['`jr:cache`'], (at) => (copyAll(at), at.write('kit/list', at.read('src/a'))));
  await disk.log('b');
  for (const text of ['2', '1', '3']) {
    for (const file of ['src/a', 'dist/mine']) disk.write(file, text);
    const result = await disk.run('b');
    expect([notStored(result), result.moved]).toEqual([undefined, ['dist/mine']]);
  }
});

test('`jr:cache` over a tree that was built by hand keeps what the stamps stand for', async () => {
  const disk = projectOf(KEYS['`jr:cache`'], stamper);
  stamper(disk);
  const before = disk.files('dist');
  expect([notStored(await disk.run('b')), disk.files('dist')]).toEqual([expect.stringContaining('"stamps"'), before]);
});

test.each([{ missing: ['dist/b'] }, { builtOn: 'note' }])(
  'a record of 0.3.0 with %j still keeps half a build from the store',
  async (fields) => {
    const disk = projectOf({ ...FINER, outputs: ['dist', 'note'] }, compiler('note'));
    await disk.log('b');
    const record = fs.readFileSync(disk.record('b'), 'utf8');
    fs.writeFileSync(disk.record('b'), record.replace('"undeclared":[]', JSON.stringify(fields).slice(1, -1)));
    for (const file of Object.keys(SOURCES)) disk.write(file, '2');
    expect(notStored(await disk.run('b'))).toMatch(/^a tool may have skipped work because/);
  },
);
