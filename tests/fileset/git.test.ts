import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { Ignores } from '../../src/fileset/git/ignores.js';
import { has } from '../support/project.js';
import { chooser, isolated } from '../watch/support.js';

/** The files below a directory that are not ignored. */
function kept(directory, ignores = Ignores.of(directory)) {
  return readdirSync(directory, { withFileTypes: true })
    .filter(({ name }) => name !== '.git')
    .flatMap((entry) => {
      if (!entry.isDirectory()) return ignores.ignores(entry.name, false) ? [] : [entry.name];
      const inner = ignores.enter(entry.name);
      return inner ? kept(`${directory}/${entry.name}`, inner).map((path) => `${entry.name}/${path}`) : [];
    })
    .sort();
}

const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, '']));

describe.runIf(has('git'))('what git ignores', () => {
  const DIRECTORIES = ['', 'a/', 'b/', 'a/a/', 'a/b/', 'a/b/a/', 'b/c d/'];
  const NAMES = ['c', 'ab', 'B', 'x.log', '.x', 'é', '[c]', '#c', '!c', 'c ', '-', '*'];
  const PIECES = String.raw`a a b b c c * * ** ** ? ?? *.log .* a* *b A é [ab] [!a] [^a-b] [a-c] [c-a] []-] [[:upper:]]
    [[:nope:]] [c \[c] \#c #c \!c \* a**b *** [\-] \ `.split(/\s+/);

  test('random rules agree with git check-ignore', () => {
    const { below, pick, some } = chooser(Number(process.env.SEED ?? 11));
    const paths = DIRECTORIES.flatMap((directory) => NAMES.map((name) => directory + name));
    const subject = isolated(empty(...paths));
    subject.git('init');
    subject.git('add', 'a/b/x.log', 'b/c', 'é');
    const holders = ['.gitignore', 'a/.gitignore', 'a/b/.gitignore', '.git/info/exclude', '../home/.config/git/ignore'];
    const rule = () =>
      pick(['', '', '!']) +
      pick(['', '', '/']) +
      some(below(2) ? 1 : 3, () => pick(PIECES)).join('/') +
      pick(['', '', '', '/', ' ', '\\ ', '\r']);
    const counts = new Set();
    for (let round = 0; round < Number(process.env.ROUNDS ?? 25); round++) {
      const rules = Object.fromEntries(holders.map((holder) => [holder, some(4, rule).join('\n')]));
      subject.write(rules);
      const { stdout } = spawnSync('git', ['check-ignore', '--stdin', '-z'], {
        cwd: subject.dir,
        // To check-ignore, `*` and `[c]` would be wildcards for the tracked files.
        input: paths.filter((path) => !/[*[]/.test(path)).join('\0'),
        encoding: 'utf8',
      });
      const listed = subject.git('ls-files', '-z', '-co', '--exclude-standard').split('\0').slice(0, -1);
      const ours = kept(subject.dir);
      expect({ rules, kept: ours }).toEqual({ rules, kept: listed.sort() });
      expect(stdout.split('\0').filter((path) => ours.includes(path))).toEqual([]);
      counts.add(ours.length);
    }
    expect(counts.size).toBeGreaterThan(10);
  });

  test("settings name the user's ignore file, and may ignore case", () => {
    const subject = isolated({ ...empty('a.TMP', 'b'), '../home/my rules': '\ufeff*.tmp\n' });
    subject.git('init');
    subject.git('config', '--global', 'core.excludesFile', '~/my rules');
    subject.git('config', 'core.ignoreCase', 'false');
    const before = Ignores.of(subject.dir);
    expect([kept(subject.dir), before.isOutdated()]).toEqual([['a.TMP', 'b'], false]);
    subject.git('config', 'core.ignoreCase', 'true');
    expect([kept(subject.dir), before.isOutdated()]).toEqual([['b'], true]);
  });

  test.each([
    [['update-index', '--index-version', '2']],
    [['update-index', '--index-version', '4']],
    [['update-index', '--split-index']],
  ])('a tracked file counts, also one that is added later, after `git %s`', (args) => {
    const subject = isolated({ ...empty('a/out/x', 'a/outer', 'b/out/x', 'a/gen/x'), '.gitignore': 'out\ngen\n' });
    subject.git('init');
    subject.git('add', 'a/outer');
    subject.git(...args);
    const before = Ignores.of(subject.dir);
    expect(kept(subject.dir, before)).toEqual(['.gitignore', 'a/outer']);
    subject.git('add', '-f', 'a/out/x');
    subject.git(...args);
    expect([before.isOutdated(), kept(subject.dir)]).toEqual([true, ['.gitignore', 'a/out/x', 'a/outer']]);
  });

  test('a setting counts in a file that another includes', () => {
    const subject = isolated({ ...empty('a', 'b'), '../rules': 'a\n' });
    subject.write({ '../more': `[core]\nexcludesFile = ${subject.path('../rules')}\n` });
    subject.git('init');
    subject.git('config', 'include.path', subject.path('../more'));
    expect(kept(subject.dir)).toEqual(['b']);
  });

  test('a worktree shares info/exclude, and has an index of its own', () => {
    const subject = isolated(empty('a'));
    subject.git('init');
    subject.git('add', '.');
    subject.git('commit', '-m', 'first');
    subject.git('worktree', 'add', '../tree');
    subject.write({ '.git/info/exclude': '*.log', ...empty('../tree/x.log', '../tree/y.log') });
    subject.git('-C', '../tree', 'add', '-f', 'y.log');
    expect(kept(subject.path('../tree'))).toEqual(['a', 'y.log']);
  });

  test('a submodule goes by its own rules alone', () => {
    const subject = isolated({ '../library/.gitignore': '*.o', ...empty('../library/kept.o'), '.gitignore': '*.log' });
    subject.git('-C', '../library', 'init');
    subject.git('-C', '../library', 'add', '-f', '.');
    subject.git('-C', '../library', 'commit', '-m', 'first');
    subject.git('init');
    subject.git('submodule', 'add', subject.path('../library'), 'lib');
    subject.write({ '.git/modules/lib/info/exclude': 'local', ...empty('lib/a.log', 'lib/a.o', 'lib/local', 'a.log') });
    expect(kept(subject.dir)).toEqual(['.gitignore', '.gitmodules', 'lib/.gitignore', 'lib/a.log', 'lib/kept.o']);
  });

  test('a project inside a repository has the rules above it, unless they ignore the project', () => {
    const subject = isolated({ '.gitignore': '/app/out\nscratch\n', ...empty('app/out', 'app/in', 'scratch/in') });
    subject.git('init');
    expect([kept(subject.path('app')), kept(subject.path('scratch'))]).toEqual([['in'], ['in']]);
    const ignores = Ignores.of(subject.path('app'));
    subject.write({ '.gitignore': '' });
    expect(ignores.isOutdated()).toBe(true);
  });
});

test.each([
  ['without git', '.git/info/exclude'],
  ['outside a repository', '../home/.config/git/ignore'],
])('%s, the ignore files still count', (_, file) => {
  const subject = isolated({ '.gitignore': '*.o', [file]: 'local', ...empty('a.c', 'a.o', 'local') });
  if (file.startsWith('.git')) vi.stubEnv('PATH', subject.bin);
  expect(kept(subject.dir)).toEqual(['.gitignore', 'a.c']);
});
