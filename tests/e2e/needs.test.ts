import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { failure, ok, project, waitFor } from '../support/project.js';
import { BUILD, DIAMOND, printed, SAY_NAME, workspace } from '../support/workspace.js';

const APP = { cwd: 'packages/app' };

function needing(value, files = {}) {
  return project(undefined, {
    'app/justfile': `before:\n  @echo before\n[metadata("jr:needs", "${value}")]\nbuild: before && after\n  @echo app\nafter:\n  @echo after\n`,
    'core/justfile': `mod sub\nalias b := build\nbuild:\n  @echo core\n_hidden:\n  @echo hidden\ntakes x:\n`,
    'core/sub.just': 'go:\n  @echo sub\n',
    'core/src/file': '',
    'plain/mod.just': 'build:\n  @echo plain\n',
    ...files,
  });
}

describe('a recipe by its directory', () => {
  test.each([
    ['../core/build', 'core'],
    ['../core/', 'core'],
    ['../core/b', 'core'],
    ['../core/_hidden', 'hidden'],
    ['../core/sub::go', 'sub'],
    ['../core/sub', 'sub'],
    ['../core/src/build', 'core'],
    ['../plain/build', 'plain'],
    ['after', 'after'],
  ])('%s', (value, line) => {
    expect(printed(needing(value).run('app/build'))).toEqual(['before', line, 'app', 'after']);
  });

  test.each([
    ['../core/biuld', /has no recipe `biuld`[^]*did you mean `build`/],
    ['../nowhere/build', /there is no directory `..\/nowhere`/],
    ['../build', /there is no justfile in `..`/],
    ['../core/takes', /takes 1 argument, and `jr:needs` cannot pass arguments/],
    ['../core/build x', /not the path of a recipe/],
    ['^', /not the path of a recipe/],
    ['^build', /there is no `package.json`/],
    ['./build', /depends on itself: `build -> build`/],
  ])('`%s` is an error at its place, before anything runs', (value, message) => {
    const subject = needing(value);
    expect(subject.run('app/build')).toEqual(failure(message));
    expect(subject.run('--allow-missing app/build')).toEqual(failure('justfile:3:23'));
    expect(subject.run('--lint app/').stdout).toMatch(message);
    expect(subject.run('app/before')).toEqual(ok('before\n'));
  });

  test('an error in the other justfile has its own place', () => {
    const subject = needing('../core/build', { 'core/justfile': '\nbuild: nope\n' });
    expect(subject.run('app/build')).toEqual(failure('core/justfile:2:8'));
  });

  test('the other justfile has its own variables, `.env` and directory', () => {
    const subject = needing('../core/build', {
      'core/justfile':
        'set dotenv-load\nv := "own"\nbuild:\n  @echo {{ v }} $KEY {{ file_name(justfile_directory()) }} $(basename $PWD)\n',
      'core/.env': 'KEY=key',
    });
    expect(printed(subject.run('app/build'))[1]).toBe('own key core core');
  });

  test('the root justfile, which loads the package in turn', () => {
    const subject = needing('../setup', { justfile: 'mod app\nsetup: app::before\n  @echo setup\nall: app::build\n' });
    for (const args of ['app/build', 'app::build'])
      expect(printed(subject.run(args))).toEqual(['before', 'setup', 'app', 'after']);
    expect(needing('../all', { justfile: subject.read('justfile') }).run('app/build')).toEqual(
      failure('`build -> ../all -> build`'),
    );
  });

  test('a sibling in a plain dependency gets the way to write it', () => {
    const subject = project("mod app\nmod core 'libs/base'\n", {
      'app/justfile': 'build: core::build\n',
      'libs/base/justfile': 'build:\n',
    });
    expect(subject.run('--list')).toEqual(failure('write `[metadata("jr:needs", "../libs/base/build")]`'));
    subject.write({ 'core/justfile': 'build:\n' });
    expect(subject.run('app/build')).toEqual(failure('write `[metadata("jr:needs", "../core/build")]`'));
  });
});

describe('`^build`', () => {
  test.each([
    ['app::build', {}],
    ['build', APP],
    ['*::build', {}],
  ])('builds each package once, after those that it uses: jr %s', (args, options) => {
    expect(printed(workspace(DIAMOND).run(args, options))).toEqual(['core', 'left', 'right', 'app']);
  });

  test.each([
    ['has no such recipe', (subject) => subject.write({ 'packages/left/justfile': 'other:\n' })],
    ['has it only for another system', (subject) => subject.write({ 'packages/left/justfile': '[windows]\nbuild:\n' })],
    ['has no justfile', (subject) => fs.rmSync(subject.path('packages/left/justfile'))],
  ])('passes through a package that %s', (_, change) => {
    const subject = workspace({ app: ['left'], left: ['core'], core: [] });
    change(subject);
    expect(printed(subject.run('build', APP))).toEqual(['core', 'app']);
  });

  test('finds a module whose file has another name', () => {
    const subject = workspace({ app: ['core'], core: [] });
    subject.shell('mv packages/core/{justfile,tasks.just}; sed -i "s|core\'|core/tasks.just\'|" justfile');
    expect(printed(subject.run('app::build'))).toEqual(['core', 'app']);
  });

  test('a cycle of packages is an error at the key', () => {
    const subject = workspace({ a: ['b'], b: ['a'] });
    expect(subject.run('a::build')).toEqual(failure(/`b -> a -> b`[^]*package.just:1:23/));
  });

  test('a chain of any length fits', () => {
    const uses = Array.from({ length: 2000 }, (_, index) => [`p${index}`, index === 0 ? [] : [`p${index - 1}`]]);
    const subject = workspace(
      Object.fromEntries(uses),
      '[metadata("jr:needs", "^build", "jr:inputs", "src")]\nbuild:\n',
    );
    subject.write({ 'packages/p1999/justfile': BUILD });
    expect(printed(subject.run('build', { cwd: 'packages/p1999' }))).toEqual(['p1999']);
  });
});

describe('they are dependencies for', () => {
  test('records and keys', () => {
    const [first, second] = [workspace(DIAMOND), workspace(DIAMOND)];
    const env = { JR_CACHE_DIR: first.home };
    first.run('*::build', { env });
    expect(printed(second.run('build', { ...APP, env }))).toEqual([]);
    expect(printed(second.write({ 'packages/left/src/a': 'b' }).run('*::build', { env }))).toEqual(['left', 'app']);
    expect(printed(second.write({ 'packages/core/src/a': 'b' }).run('build', { ...APP, env }))).toHaveLength(4);
  });

  test('--no-deps', () => {
    const subject = workspace(DIAMOND);
    expect(printed(subject.run('--no-deps app::build'))).toEqual(['app']);
    subject.run('app::build');
    expect(printed(subject.run('--no-deps app::build'))).toEqual([]);
    subject.write({ 'packages/core/src/a': 'b' }).run('core::build');
    expect(printed(subject.run('--no-deps app::build'))).toEqual(['app']);
  });

  test('--parallel', () => {
    const meet = (own, other) =>
      `[metadata("jr:needs", "^build")]\nbuild:\n  @touch ../${own}.up; ${waitFor(`../${other}.up`)}\n`;
    const subject = workspace(DIAMOND).write({
      'packages/left/justfile': meet('left', 'right'),
      'packages/right/justfile': meet('right', 'left'),
    });
    expect(printed(subject.run('--parallel app::build'))).toEqual(['core', 'app']);
  });

  test('failures', () => {
    const subject = workspace(DIAMOND).write({ 'packages/left/justfile': 'build:\n  @exit 3\n' });
    expect(subject.run('app::build')).toEqual(failure('the recipe is `left::build`', 3));
    expect(subject.run('--keep-going app::build').stderr).toContain('skipped: app::build');
  });

  test('--tree', () => {
    const tree = 'build\n├── ../left/build\n│   └── ../core/build\n└── ../right/build\n    └── ../core/build\n';
    expect(workspace(DIAMOND).run('--tree build', APP)).toEqual(ok(tree));
  });

  test('services', () => {
    const subject = needing('../core/db', {
      'core/justfile':
        '[metadata("jr:service", "line:^up", "jr:finally", "down")]\ndb:\n  @echo up; sleep 600\ndown:\n  @echo down\n',
    });
    expect(printed(subject.run('app/build'))).toEqual(['before', 'up', 'app', 'down', 'after']);
  });

  test('--watch, which follows their inputs, justfiles and manifests', async () => {
    const subject = workspace({ app: ['core'], core: [], extra: [] });
    const run = subject.start('--watch build', APP);
    const shows = async (runs, names) => {
      await expect.poll(() => run.stderr().split('waiting for changes').length - 1).toBe(runs);
      expect(run.stdout().trim().split('\n').slice(-names.length)).toEqual(names);
    };
    await shows(1, ['core', 'app']);
    subject.write({ 'packages/core/src/a': 'b' });
    await shows(2, ['app', 'core', 'app']);
    subject.write({ 'packages/core/package.json': '{"name": "core", "dependencies": {"extra": "workspace:*"}}' });
    await shows(3, ['extra', 'core', 'app']);
    subject.write({ 'packages/extra/justfile': `build:\n  ${SAY_NAME} again\n` });
    await shows(4, ['extra again', 'core', 'app']);
  });
});

test("`--dump` and `--json` stay just's", () => {
  const { recipes } = JSON.parse(needing('../core/build').run('--json app/').stdout);
  expect(recipes.build.dependencies.map(({ recipe }) => recipe)).toEqual(['before', 'after']);
});
