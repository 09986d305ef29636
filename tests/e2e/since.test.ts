import { describe, expect, test } from 'vitest';
import { Random } from '../../scripts/compare/random.js';
import { failure, has, ok, project } from '../support/project.js';
import { committed, DIAMOND, printed, SAY_NAME, sh, workspace } from '../support/workspace.js';

const RECIPES = `import? 'local.just'
[metadata("jr:needs", "^build", "jr:inputs", "src", "!src/*.md")]
build:
  ${SAY_NAME}
lint:
  ${SAY_NAME}
`;
const ALL = 'app core left right';

function repository(uses = DIAMOND) {
  const subject = workspace(uses, RECIPES);
  return committed(subject.write({ 'local.just': '', 'packages/core/README': '', 'common/file': '' }));
}

function selected(subject, recipe = 'build', ref = 'main') {
  const args = ['--since', ref, '--no-deps', '--no-cache', `*::${recipe}`];
  return printed(subject.run(args)).join(' ');
}

describe.runIf(has('git'))('--since', () => {
  test.each([
    ['an edit', 'echo b > packages/left/src/a', 'app left', 'left'],
    ['a staged edit', 'echo b > packages/core/src/a; git add -A', ALL, 'core'],
    ['a commit', 'git switch -qc work; echo b > packages/app/src/a; git commit -qam edit', 'app', 'app'],
    ['an untracked file', "touch 'packages/right/src/né w'", 'app right', 'right'],
    ['a name that is not UTF-8', "touch packages/right/src/$'\\xff'", 'app right', 'right'],
    [
      'a deleted file',
      'touch packages/left/src/b; git add -A; git commit -qm b; rm packages/left/src/a',
      'app left',
      'left',
    ],
    [
      'a renamed file',
      'touch packages/left/src/b; git add -A; git commit -qm b; git mv packages/left/src/a packages/right/src/c',
      'app left right',
      'left right',
    ],
    ['an execute bit', 'chmod +x packages/app/src/a', 'app', 'app'],
    ['a file that is no input', 'echo b > packages/core/README; touch packages/core/src/x.md', '', 'core'],
    ['an ignored file', 'mkdir packages/core/dist; touch packages/core/dist/a', '', ''],
    ['a file that is only touched', 'touch -t 200001010000 packages/core/src/a', '', ''],
    ['its own records', "sed -i /justcache/d .gitignore; jr '*::build'", '', ''],
    ['a justfile', 'echo >> packages/right/justfile', 'app right', 'right'],
    ['an imported file', 'echo >> package.just', ALL, ALL],
    ['an optional import that is gone', 'rm local.just', ALL, ALL],
    ['the justfile above', 'echo "export A := \'\'" >> justfile', ALL, ALL],
    ['what a package depends on', 'echo \'{"name": "left"}\' > packages/left/package.json', 'app left', 'left'],
    [
      'the target of a symlink',
      'ln -s ../../../common packages/left/src/c; git add -A; git commit -qm link; echo b > common/file',
      'app left',
      'left',
    ],
    ['another repository', 'git init -q packages/app/src/vendor', 'app', 'app'],
    [
      'what the other branch did meanwhile',
      'git branch work; echo b > packages/core/src/a; git commit -qam b; git switch -q work',
      '',
      '',
    ],
  ])('%s', (_, script, built, linted) => {
    const subject = repository();
    sh(subject, script);
    expect([selected(subject), selected(subject, 'lint')]).toEqual([built, linted]);
  });

  test('selects just what a run with the cache then finds out of date', () => {
    const random = new Random(19);
    const names = Array.from({ length: 7 }, (_, index) => `p${index}`);
    const subject = repository(
      Object.fromEntries(names.map((name, index) => [name, random.sample(names.slice(0, index), 2)])),
    );
    const sizes = new Set();
    for (let round = 0; round < 6; round++) {
      subject.run('*::build');
      for (const name of random.sample(names, 2))
        subject.write({ [`packages/${name}/src/${random.pick(['a', 'b', 'c.md'])}`]: `${round}` });
      const chosen = subject.run(['--since', 'HEAD', '--tree', '*::build']).stdout.match(/^p\d/gm) ?? [];
      expect(chosen).toEqual(printed(subject.run('*::build')).sort());
      sizes.add(chosen.length);
      sh(subject, 'git add -A; git commit -q --allow-empty -m round');
    }
    expect(sizes.size).toBeGreaterThan(2);
  });

  test('the dependencies of what is kept get their turn', () => {
    const subject = repository().write({ 'packages/left/src/a': 'b' });
    expect(printed(subject.run('--since main left::build right::build'))).toEqual(['core', 'left']);
  });

  test('from a package, and through a symlink to the checkout', () => {
    const subject = repository().write({ 'packages/core/src/a': 'b' });
    expect(printed(subject.run('--since main --no-deps build', { cwd: 'packages/app' }))).toEqual(['app']);
    expect(sh(subject, 'ln -s project ../link; jr -f ../link/justfile --since main --no-deps left::build')).toBe(
      'left\n',
    );
  });

  test('nothing affected is a success that says so', () => {
    expect(repository().run('--since main *::build')).toEqual(
      ok('', 'nothing is affected by the changes since `main`\n'),
    );
  });

  test.each([
    ['an unknown ref', 'true', 'nope', 'git knows no commit `nope`'],
    ['a ref that looks like a flag', 'true', '--all', 'git knows no commit `--all`'],
    ['a range', 'true', 'main..HEAD', 'git knows no commit'],
    ['another history', 'git checkout -q --orphan other; git commit -qm other', 'main', 'in common'],
    ['no repository', 'rm -rf .git', 'main', 'needs git, which failed in'],
  ])('%s is an error', (_, script, ref, message) => {
    const subject = repository();
    sh(subject, script);
    expect(subject.run([`--since=${ref}`, '*::build'])).toEqual(failure(message));
  });

  test('so is a shallow clone without the base', () => {
    const subject = repository();
    sh(
      subject,
      'git branch work; git commit -q --allow-empty -m a; git switch -q work; git commit -q --allow-empty -m b',
    );
    sh(subject, 'git clone -q --depth 1 --no-single-branch "file://$PWD" ../shallow');
    for (const ref of ['origin/main', 'HEAD~1'])
      expect(subject.run(['--since', ref, '*::build'], { cwd: '../shallow' })).toEqual(
        failure('git fetch --unshallow'),
      );
  });

  test.each([
    ['--single-branch', 'origin/main'],
    ['--depth 1', 'origin/main'],
    ['--single-branch', 'main'],
    ['--depth 1', 'main'],
  ])('in a clone with %s, the help for %s has a command that fetches it', (flag, ref) => {
    const subject = committed(project('a:\n  @echo a\n'));
    sh(subject, 'git switch -qc work; touch new; git add new; git commit -qm new');
    sh(subject, `git clone -q ${flag} "file://$PWD" ../clone`);
    const options = { cwd: '../clone' };
    const refused = subject.run(['--since', ref], options);
    expect(refused).toEqual(failure(`git knows no commit \`${ref}\``));
    sh(subject, /`(git fetch [^`]*)`/.exec(refused.stderr)[1], options);
    expect(subject.run('--since origin/main', options)).toEqual(ok('a\n'));
    expect(subject.run('--since main', options)).toEqual(failure('did you mean `--since origin/main`?'));
  });

  test('a recipe whose directory is an expression is kept', () => {
    const subject = committed(
      project('d := "."\n[working-directory(d), metadata("jr:inputs", "justfile")]\na:\n  @echo a\n'),
    );
    expect(subject.run('--since main')).toEqual(ok('a\n'));
  });
});

test('--since says that it needs git', () => {
  const subject = project('a:\n');
  expect(subject.run('--since main', { env: { PATH: subject.bin } })).toEqual(failure('needs git'));
});
