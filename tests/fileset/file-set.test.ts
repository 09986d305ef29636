import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FileSet } from '../../src/fileset/file-set.js';
import { nativePath } from '../../src/fileset/paths.js';
import { project } from '../support/project.js';

function tree(names) {
  const subject = project(undefined, Object.fromEntries(names.map((name) => [name, ''])));
  const relative = (paths) => paths.map((path) => path.slice(subject.dir.length + 1)).sort();
  return Object.assign(subject, {
    files: (...texts) => relative(FileSet.of(texts, subject.dir).files()),
    entries: (...texts) => relative(FileSet.of(texts, subject.dir).entries()),
    link: (target, name) => fs.symlinkSync(target, subject.path(name)),
  });
}

const LEAVES = ['a.c', 'b.c', 'ab.h', '.d', '-x', '!y', 'f1', 'f02', 'B', 'é😀', 'x y', 'n\nl', 'b\\s', ']'];
const FOLDERS = ['', 'src/', 'src/lib/', 'src/lib/src/', '.hid/', 'gen/'];
const NAMES = FOLDERS.flatMap((folder) => LEAVES.map((leaf) => folder + leaf));

const atom = fc.constantFrom(
  ...String.raw`* * * ? a b .c f src lib [ab] [!a] [^a-c] []x] [[:digit:]] [[:upper:]-] {a,b} {,.}{c,d,h} {1..3} {01..03}
    {a..c} {src,{gen,lib}} \! \\ \- @(a|b|src) +([a-f]) é`.split(/\s+/),
);
const segment = fc.oneof(
  fc.constantFrom('**', '*', 'src', 'lib', '{src/lib,gen}'),
  fc.array(atom, { minLength: 1, maxLength: 3 }).map((atoms) => atoms.join('').replace(/\*+/g, '*')),
);
const glob = fc
  .tuple(fc.constantFrom('', '', './', 'gen/../'), fc.array(segment, { minLength: 1, maxLength: 3 }))
  .map(([start, segments]) => start + segments.join('/'))
  .filter((text) => !/(^|\/)\{,\.\}/.test(text));

describe('listing and matching', () => {
  test('are one definition, in which the later pattern wins', () => {
    const subject = tree([...NAMES, '.git/a.c', 'src/.justcache/a.c']);
    const texts = fc.array(
      fc.tuple(fc.constantFrom('', '', '!'), glob).map((parts) => parts.join('')),
      { maxLength: 4 },
    );
    fc.assert(
      fc.property(texts, texts, (patterns, others) => {
        const set = FileSet.of(patterns, subject.dir);
        const except = FileSet.of(others, subject.dir);
        const alone = patterns.map((text) => FileSet.of([text.replace(/^!/, '')], subject.dir));
        const paths = NAMES.map((name) => subject.path(name)).sort();
        const expected = paths.filter((path) => {
          const last = alone.findLastIndex((each) => each.matches(path));
          return last >= 0 && !patterns[last].startsWith('!');
        });
        expect(paths.filter((path) => set.matches(path))).toEqual(expected);
        expect(set.files().sort()).toEqual(expected);
        expect(set.files(except).sort()).toEqual(expected.filter((path) => !except.matches(path)));
        expect(set.hasFiles()).toBe(expected.length > 0);
        expect(expected.filter((path) => !set.mayMatchWithin(path.replace(/\/[^/]*$/, '')))).toEqual([]);
      }),
      { seed: 11, numRuns: 250 },
    );
  });

  // macOS comes with a bash that has no `**`.
  test.runIf(spawnSync('bash', ['-O', 'globstar', '-c', ':']).status === 0)("agree with bash's expansion", () => {
    const subject = tree(NAMES);
    const globs = [
      ...fc.sample(glob, { seed: 12, numRuns: 600 }),
      '*/',
      'src/**/',
      '*/**',
      'src/!(*.c|lib)',
      '?(a)b.*',
    ];
    const lines = globs.map((text) => `for f in ${text}; do [ -e "$f" ] && printf '%s\\0' "$f"; done; printf '\\1'`);
    subject.write({ '../globs.sh': `shopt -s globstar dotglob extglob\n${lines.join('\n')}` });
    const answers = subject.exec('bash', ['../globs.sh']).stdout.split('\x01');
    expect(answers.filter(Boolean).length).toBeGreaterThan(150);
    for (const [index, text] of globs.entries()) {
      const words = answers[index].split('\0').filter(Boolean);
      // bash gives a directory's name for `dir/**`, and so does not tell it from what is in it.
      const found = words.map((word) => `${subject.path(word)}/`);
      const expected = NAMES.filter((name) => found.some((word) => `${subject.path(name)}/`.startsWith(word)));
      expect([text, subject.files(text)]).toEqual([text, expected.sort()]);
    }
  });
});

test.each([
  [['app/(shop)/**/*.tsx'], ['app/(shop)/[id]/p.tsx']],
  [['app/\\(shop\\)/*'], ['app/(shop)/[id]/p.tsx']],
  [['app', '!app/(shop)/**'], ['app/shop/p.tsx']],
  [['app/*/[id]/*'], ['app/(shop)/[id]/p.tsx']],
  [['[id].ts'], ['[id].ts']],
  [
    ['*.ts', '![id].ts'],
    ['*.ts', 'i.ts'],
  ],
  [['[[...slug]]/*'], ['[[...slug]]/p.js']],
  [['{{name}}/*'], ['{{name}}/p.md']],
  [['*(1).txt'], ['copy (1).txt']],
  [['**/p.(js|md)'], ['[[...slug]]/p.js', '{{name}}/p.md']],
  [['a\\b'], ['a\\b']],
  [['.git/HEAD', '**/HEAD'], ['.git/HEAD']],
  [['**/HEAD'], []],
  [['**.md'], ['{{name}}/p.md']],
])('%j means %j', (patterns, expected) => {
  const names = ['app/(shop)/[id]/p.tsx', 'app/shop/p.tsx', '[id].ts', 'i.ts', '*.ts', '[[...slug]]/p.js'];
  const subject = tree([...names, '{{name}}/p.md', 'copy (1).txt', 'a\\b', '.git/HEAD']);
  expect(subject.files(...patterns)).toEqual(expected);
});

test('takes absolute patterns, and those that leave the directory', () => {
  const subject = tree(['a/x', 'b/y']);
  expect(
    FileSet.of(['../b/*', subject.path('a/?')], subject.path('a'))
      .files()
      .sort(),
  ).toEqual(['a/x', 'b/y'].map((name) => subject.path(name)));
});

test.runIf(process.platform === 'linux')('lists names that are not UTF-8, so that they can be opened', () => {
  const subject = tree(['\ufffd']);
  const folder = Buffer.concat([Buffer.from(`${subject.dir}/`), Buffer.of(0xe9)]);
  fs.mkdirSync(folder);
  for (const byte of [0xfe, 0xff]) fs.writeFileSync(Buffer.concat([folder, Buffer.of(0x2f, byte)]), String(byte));
  const paths = FileSet.of(['.'], subject.dir).files();
  expect(paths.map((path) => fs.readFileSync(nativePath(path), 'utf8'))).toEqual(['', '254', '255']);
});

describe('links', () => {
  function linked() {
    const subject = tree(['src/a', 'other/b']);
    fs.mkdirSync(subject.path('src/empty'));
    const links = { dir: '../other', file: 'a', gone: 'nothing', self: 'self', up: '..', through: 'a/x' };
    for (const [name, target] of Object.entries(links)) subject.link(target, `src/${name}`);
    subject.link('../src', 'other/back');
    return subject;
  }

  test('stand for their targets among files, unless they dangle or loop', () => {
    expect(linked().files('src')).toEqual(['src/a', 'src/dir/b', 'src/file']);
  });

  test('are entries of their own, as directories are', () => {
    expect(linked().entries('src/*', 'src/dir/b').join(' ')).toBe(
      'src/a src/dir src/empty src/file src/gone src/self src/through src/up',
    );
    expect(linked().entries('src/dir/*')).toEqual(['src/dir/b', 'src/dir/back']);
  });

  test('are walked in bounded time where they branch and join again', () => {
    const subject = tree(Array.from({ length: 31 }, (_, level) => `${level}/file`));
    for (let level = 0; level < 30; level++)
      for (const name of ['left', 'right']) subject.link(`../${level + 1}`, `${level}/${name}`);
    const reached = subject.files('0').map((name) => fs.realpathSync(subject.path(name)));
    expect(new Set(reached).size).toBe(31);
  });
});

test.each([
  ['src\\**\\*.c', 'C:/p/src/lib/a.c'],
  ['..\\q\\*.c', 'C:/q/a.c'],
  ['app\\(shop)\\*', 'C:/p/app/(shop)/a'],
  ['app/\\(shop\\)/*', 'C:/p/app/(shop)/a'],
  ['d:\\x\\*.c', 'D:/x/a.c'],
  ['\\x\\*.c', 'C:/x/a.c'],
  ['\\\\?\\D:\\x\\*.c', 'D:/x/a.c'],
  ['\\\\host\\share\\..\\*.c', '//host/share/a.c'],
])('on Windows, %s matches %s', (text, path) => {
  const set = FileSet.of([text], 'C:\\p', 'windows');
  expect([set.matches(path), set.matches('C:/p/a.c')]).toEqual([true, false]);
});

test('neither backtracks nor expands without end', () => {
  expect(FileSet.of([`${'*a'.repeat(30)}*b*`, '+(+(a))b?'], '/').matches(`/${'a'.repeat(60)}`)).toBe(false);
  for (const text of ['{1..99999999999}', '{a,b}'.repeat(40)])
    expect(() => FileSet.of([text], '/')).toThrow('more than 10000 patterns');
});
