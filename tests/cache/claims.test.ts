import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { world } from './world.js';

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
    expect(reasons).toContain('js not restored: that would remove `dist/css`, which is also an output of `css`');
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

  test('are not stored if they clear only a part of it', async () => {
    const css = { ...maker('css'), run: (disk) => disk.remove('dist/js') };
    const disk = world({ js: maker('js'), css }, { ...SOURCES, 'dist/other': '' });
    expect((await disk.run('js, css')).reasons).toContain(
      'css not stored: it removed some files that were not its own, and left `dist/other`',
    );
  });

  test('are restored in turn if they clear it', async () => {
    const disk = world({ js: maker('js', { clears: true }), css: maker('css', { clears: true }) }, SOURCES);
    await disk.log('js, css');
    for (const name of ['js', 'css', 'js'])
      expect([await disk.log(name), disk.files('dist')]).toEqual([`restored ${name}`, { [`dist/${name}`]: '1' }]);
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

  test('give way if the recipe clears them away', async () => {
    const disk = world({ js: maker('js', { hasParameter: true, clears: true }) }, SOURCES);
    await disk.log('js a, js b');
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

test.each([
  ['nothing', 'restored', (disk) => disk.write('out', 'text')],
  ['a file', 'ran', (disk) => disk.write('out', `cd ${disk.root}`)],
  ['a file, across two chunks', 'ran', (disk) => disk.write('out', ' '.repeat(256 * 1024 - 3) + disk.root)],
  ['a link', 'ran', (disk) => fs.symlinkSync(disk.path('src/a'), disk.path('out'))],
])("when the body names the checkout and %s holds its path, another checkout has '%s'", async (_, outcome, run) => {
  const disk = world({ b: { inputs: ['src'], outputs: ['out'], restores: true, text: ({ root }) => root, run } });
  await disk.log('b');
  expect(await disk.checkout('other').log('b')).toBe(`${outcome} b`);
  disk.remove('out');
  expect(await disk.log('b')).toBe('restored b');
});
