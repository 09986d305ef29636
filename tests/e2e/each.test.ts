import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { failure, ok, project, waitFor } from '../support/project.js';
import {
  committed,
  DIAMOND,
  EACH_PACKAGE,
  logged,
  printed,
  sh,
  workspace,
  workspaceWithEach,
} from '../support/workspace.js';

const each = (...values) => `[metadata("jr:each", ${values.map((value) => JSON.stringify(value)).join(', ')})]\n`;
const SHOW = 'show x:\n  @echo {{x}}\n';
const empty = (...names) => Object.fromEntries(names.map((name) => [name, '']));
const lines = (text) => text.split(', ').filter(Boolean);
const BUILDS = 'build core, build left, build right, build app';

describe('the values', () => {
  const FILES = {
    ...empty('docs/b.md', 'docs/a.md', 'docs/Z.md', 'docs/draft.md', 'docs/.#a.md', 'docs/deep/c.md', 'docs/a.txt'),
    ...empty('services/web/main', 'services/api/main', 'services/tmp/main', 'services/notes', '-n.md'),
    '.gitignore': 'draft.md\ntmp/\n',
  };

  test.each([
    [['linux', 'mac', 'linux', 'linux/arm64'], 'linux, mac, linux/arm64'],
    [['docs/*.md'], 'docs/Z.md, docs/a.md, docs/b.md'],
    [['./docs/**/*.md', '!docs/a.md'], 'docs/Z.md, docs/b.md, docs/deep/c.md'],
    [['docs/**', '!docs/deep', '!**/*.md', 'docs/{b,nosuch}.md'], 'docs/a.txt, docs/b.md'],
    [['services/*/'], 'services/api, services/web'],
    [['services/*'], 'services/api, services/notes, services/web'],
    [['services/web/', 'services/*/'], 'services/web, services/api'],
    [['*/'], 'docs, services'],
    [['*.md'], './-n.md'],
    [['linux', 'mac', '!m*'], 'linux'],
  ])('of %j are %s', (values, expected) => {
    const subject = committed(project(each(...values) + SHOW, FILES));
    expect(printed(subject.run('show', { cwd: 'docs/deep' }))).toEqual(lines(expected));
  });

  test('of a module start at its own directory', () => {
    const subject = project('mod docs', { ...FILES, 'docs/mod.just': each('deep/*', '../services/w*/') + SHOW });
    expect(printed(subject.run('docs::show'))).toEqual(['deep/c.md', '../services/web']);
  });

  test('follow a link to a directory, and leave out a link that leads nowhere or in a circle', () => {
    const subject = project(each('links/*/', 'links/**/*.md') + SHOW, FILES);
    sh(subject, 'mkdir links; ln -s ../docs links/docs; ln -s nowhere links/a.md; ln -s . links/up; touch links/b.md');
    expect(printed(subject.run('show'))).toEqual(['links/docs', 'links/up', 'links/b.md']);
  });

  test('of `workspace:*` are the packages without the top, less those that a `!` names', () => {
    const subject = workspaceWithEach(DIAMOND, each('workspace:*', '!left', '!packages/r*') + SHOW);
    subject.write({ 'pnpm-workspace.yaml': 'packages: [".", "packages/*"]' });
    expect(printed(subject.run('show'))).toEqual(['packages/app', 'packages/core']);
  });

  test.each([
    [each('a', 'docs/*.rst') + SHOW, /nothing matches `docs\/\*\.rst`.*\n.*justfile:1:27/],
    [each('docs/dr*') + SHOW, 'do not match files that git ignores'],
    [each('a', '!a') + SHOW, '`jr:each` has no values left'],
    [each('workspace:*') + SHOW, /is not in a workspace\n.*justfile:1:22/],
    [each('workspace:apps/*') + SHOW, 'write `workspace:*`'],
    [`${each('a')}show:\n`, 'but recipe `show` has no parameters'],
    [`${each('a')}show *x:\n`, '`x` takes several values'],
    [`${each('a')}[arg("x", long)]\nshow x:\n`, '`x` is an option'],
    [`${each('a') + SHOW}all: show\n`, '`[metadata("jr:needs", "show")]`'],
    [`${each('a')}[arg("x", pattern="b")]\n${SHOW}`, 'must match `b`'],
  ])('are refused in %j', (justfile, message) => {
    expect(project(justfile, FILES).run('show')).toEqual(failure(message));
  });

  test('are not looked for in a run that does not need them', () => {
    expect(project(`${each('nosuch/*') + SHOW}other:\n  @echo other\n`).run('other')).toEqual(ok('other\n'));
  });
});

describe('the command line', () => {
  const TESTS = (args) => ['app', 'core', 'left', 'right'].map((name) => `test ${name}${args}`);

  test.each([
    ['', lines(BUILDS)],
    ['build', lines(BUILDS)],
    ['--one build', lines(BUILDS)],
    ['build test', [...lines(BUILDS), ...TESTS('')]],
    ['test build', [...lines(BUILDS), ...TESTS('')]],
    ['test -k login', [...lines(BUILDS), ...TESTS(' -k login')]],
    ['test * login build', [...lines(BUILDS), ...TESTS(' login build')]],
    ['build packages/left', lines('build core, build left')],
    ['build ./packages/left/', lines('build core, build left')],
    ['build @shop/left test @shop/core x', lines('build core, build left, test core x')],
    ['build packages/right packages/left', lines('build core, build right, build left')],
    ['--no-deps build packages/app', ['build app']],
  ])('`jr %s`', (args, expected) => {
    const subject = workspaceWithEach(DIAMOND);
    sh(subject, `sed -i -E 's#"(app|core|left|right)"#"@shop/\\1"#g' packages/*/package.json`);
    expect(logged(subject, args === '' ? [] : args)).toEqual(expected);
  });

  test.each([
    ['build packages/lefd', 'did you mean `packages/left`?'],
    ['build tesd', 'did you mean `test`?'],
    ['test login', "`jr test '*' login` runs it for every value"],
    ['--allow-missing test login', 'has no value `login`'],
  ])('`jr %s` runs nothing', (args, message) => {
    const subject = workspaceWithEach(DIAMOND);
    expect([subject.run(args), subject.read('../log')]).toEqual([failure(message), '']);
  });

  test('suggests the value for a path from the current directory', () => {
    expect(workspaceWithEach(DIAMOND).run('build .', { cwd: 'packages/app' })).toEqual(failure('mean `packages/app`'));
  });

  test('takes a value before a recipe of the same name, and finds the value after an option', () => {
    const justfile = `${each('a', 'other')}[arg("mode", long)]\nshow x mode="-":\n  @echo {{x}} {{mode}}\nother:\n`;
    const subject = project(justfile);
    expect(printed(subject.run('show other'))).toEqual(['other -']);
    expect(printed(subject.run('show --mode m a'))).toEqual(['a m']);
    expect(printed(subject.run('show --mode a'))).toEqual(['a a', 'other a']);
  });

  test('asks for the directory of one of two packages with the same name', () => {
    const subject = workspaceWithEach({ one: [], two: [] }).write({ 'packages/two/package.json': '{"name":"one"}' });
    expect(subject.run('build one')).toEqual(failure('such as `packages/one` or `packages/two`'));
  });

  test('runs the values at once under `--parallel`, each with its label', () => {
    const body = `meet x:\n  @touch {{x}}; ${waitFor('a')}; ${waitFor('b')}; echo met\n`;
    const result = project(each('a', 'b') + body).run('--parallel --output prefixed meet');
    expect(printed(result).sort()).toEqual(['[meet a] met', '[meet b] met']);
  });

  test('names the value that has failed, and has a row for each value in the report', () => {
    const subject = project(`${each('a', 'b', 'c')}try x:\n  @[ {{x}} != b ]\n[metadata("jr:needs", "try")]\nall:\n`);
    const { stdout, stderr } = subject.run('--report-json - all');
    expect(stderr).toContain('the recipe is `try b`');
    expect(JSON.parse(stdout).recipes).toMatchObject([
      { path: 'try', arguments: ['a'], outcome: 'run' },
      { path: 'try', arguments: ['b'], outcome: 'fail' },
      { path: 'try', arguments: ['c'], outcome: 'not-run' },
      { path: 'all', dependencies: ['try a', 'try b', 'try c'], reason: 'it needs `try b`, which failed' },
    ]);
  });
});

describe('dependencies', () => {
  const BASE = `${each('a', 'b')}one x y="":\n  @echo {{x}}{{y}}\n`;

  test.each([
    ['[metadata("jr:needs", "one")]\ngo:', 'a, b'],
    ['[metadata("jr:needs", "o*")]\ngo: (one "b")', 'b, a'],
    ['[metadata("jr:needs", "*")]\ngo:', 'a, b'],
    ['go: (one "*" "!")', 'a!, b!'],
    ['go: (one "c")', 'c'],
    ['go: (one `echo b` "!") (one `echo c`) (one "b" "!")', 'b!, c'],
    ['go x="*": (one x)', 'a, b'],
    [`${each('b', 'c')}go x: (one x) && (one x "!")`, 'b, b!, c, c!'],
    ['set unstable\nset lists\ngo: *(one *["b", "c"])', 'b, c'],
    [`${each('c', 'd')}tidy x="":\n  @echo {{x}}\n[metadata("jr:finally", "tidy")]\ngo:`, 'c, d'],
  ])('%j runs %s', (more, expected) => {
    const subject = project(`${BASE}${more}\n`);
    expect(printed(subject.run('go'))).toEqual(lines(expected));
    expect(subject.run('--plan go').status).toBe(0);
  });

  test('`*::build` means that recipe in every module, with all its values', () => {
    const files = { 'a.just': 'build:\n  @echo a\n', 'b.just': `${each('1', '2')}build x:\n  @echo b{{x}}\n` };
    const subject = project('mod a\nmod b\n[metadata("jr:needs", "*::build")]\nbuild:\n  @echo top\n', files);
    expect(printed(subject.run('build'))).toEqual(['a', 'b1', 'b2', 'top']);
    subject.write({ justfile: 'mod a\n[metadata("jr:needs", "*::nosuch")]\nbuild:\n' });
    expect(subject.run('--allow-missing build')).toEqual(failure('no recipe matches `*::nosuch`'));
  });

  test('an argument that is known only in a run still gets the `^` of its package', () => {
    const subject = workspaceWithEach(DIAMOND, `${EACH_PACKAGE}deploy p: (build p)\n`);
    expect(logged(subject, 'deploy left')).toEqual(lines('build core, build left'));
    expect(subject.run('deploy nosuch')).toEqual(failure('recipe `build` has no value `nosuch`'));
  });

  test('`^` goes through a package that is not among the values, and counts its files', () => {
    const subject = workspaceWithEach(
      { app: ['kit'], kit: ['core'], core: [] },
      EACH_PACKAGE.replace('*"', '*", "!kit"'),
    );
    expect(logged(subject, 'build app')).toEqual(lines('build core, build app'));
    expect(logged(subject.write({ 'packages/kit/src/a': 'b' }), 'build app')).toEqual(['build app']);
  });

  test('`^` counts the files of a library at the top, without those of the other packages', () => {
    const justfile = EACH_PACKAGE.replace('"jr:cache", "dist"', '"jr:inputs", "src"');
    const subject = workspaceWithEach({ demo: ['lib'], other: [] }, justfile);
    committed(subject.write({ 'package.json': '{"name":"lib"}', 'src/index.js': '' }));
    expect(logged(subject, 'build')).toEqual(['build demo', 'build other']);
    expect(logged(subject.write({ 'src/index.js': '1' }), '--no-cache --since main build')).toEqual(['build demo']);
    expect(logged(subject.write({ 'src/index.js': '2' }), 'build')).toEqual(['build demo']);
    expect(logged(subject.write({ 'packages/other/src/a': 'b' }), 'build')).toEqual(['build other']);
  });

  test("`^` keeps its meaning in a package's own justfile whose values are files", () => {
    const recipes = `[metadata("jr:each", "src/*", "jr:needs", "^build")]\nbuild f:\n  @echo {{module_path()}} {{f}}\n`;
    expect(printed(workspace({ app: ['core'], core: [] }, recipes).run('app::build'))).toEqual([
      'core src/a',
      'app src/a',
    ]);
  });

  test.each([
    [{ a: ['b'], b: ['a'] }, EACH_PACKAGE],
    [{ a: ['b'], b: ['a'] }, EACH_PACKAGE.replace('*"', '*", "!b"')],
  ])('a cycle of packages is named with its lines', (uses, justfile) => {
    const { status, stderr } = workspaceWithEach(uses, justfile).run('build');
    expect([status, stderr]).toEqual([1, expect.stringMatching(/a -> b|b -> a/)]);
    for (const name of ['a', 'b']) expect(stderr).toContain(`packages/${name}/package.json:1`);
  });

  test('`--tree` draws each value', () => {
    expect(workspaceWithEach(DIAMOND).run('--tree test left')).toEqual(
      ok('test packages/left\n└── build packages/left\n    └── build packages/core\n'),
    );
  });
});

describe('each value is cached by itself', () => {
  const HTML = `[metadata("jr:each", "docs/*.md", "jr:inputs", "{{page}}", "jr:outputs", "{{without_extension(page)}}.html")]
html page:
  @cp {{page}} {{without_extension(page)}}.html; echo {{page}} >> ../log
`;

  test('with files, as by a pattern rule of make', () => {
    const subject = project(HTML, empty('docs/a.md', 'docs/b c.md', 'docs/*.md', 'docs/[ab].md'));
    expect(logged(subject, 'html')).toHaveLength(4);
    expect(logged(subject, 'html')).toEqual([]);
    expect(logged(subject.write({ 'docs/a.md': 'new', 'docs/b.md': '' }), 'html')).toEqual(['docs/a.md', 'docs/b.md']);
    fs.rmSync(subject.path('docs/b c.html'));
    fs.rmSync(subject.path('docs/b.md'));
    expect(logged(subject, 'html')).toEqual(['docs/b c.md']);
  });

  test('with words', () => {
    const justfile = (...values) =>
      `${each(...values)}[metadata("jr:inputs", "src")]\nbuild os:\n  @echo {{os}} >> ../log\n`;
    const subject = project(justfile('linux', 'mac'), empty('src'));
    expect(logged(subject, 'build')).toEqual(['linux', 'mac']);
    expect(logged(subject.write({ justfile: justfile('bsd', 'linux', 'mac') }), 'build')).toEqual(['bsd']);
  });

  test('with packages, also when they are alike', () => {
    const subject = committed(workspaceWithEach(DIAMOND));
    expect(logged(subject, 'test')).toHaveLength(8);
    subject.write({ 'packages/new/package.json': '{"name":"new"}', 'packages/new/src/a': 'a' });
    expect(logged(subject, 'test')).toEqual(['build new', 'test new']);
    subject.write({ 'packages/left/src/a': 'b' });
    expect(subject.run('--plan build').stdout).toMatch(/build packages\/app +run +depends on `build packages\/left`/);
    expect(logged(subject, 'build')).toEqual(['build left', 'build app']);
    sh(subject, 'rm -r .justcache packages/*/dist');
    expect([logged(subject, 'build'), subject.read('packages/left/dist/a')]).toEqual([[], 'b']);
    expect(subject.run('--clean build').stderr).toBe('removed 5 cache entries and 7 archives\n');
    expect(logged(subject, 'build')).toHaveLength(5);
  });

  test('also in a parallel run of many, whose files are checked together', () => {
    const pages = Array.from({ length: 150 }, (_, index) => `docs/${index}.md`);
    const subject = project(HTML, Object.fromEntries(pages.map((page) => [page, page])));
    expect(logged(subject, '--parallel --jobs 4 html').sort()).toEqual(pages.sort());
    sh(subject, 'touch docs/*.md; echo >> docs/7.md; echo >> docs/149.html');
    expect(logged(subject, '--parallel html').sort()).toEqual(['docs/149.md', 'docs/7.md']);
    expect([subject.run('--clean html').stderr, subject.exists('.justcache')]).toEqual([
      'removed 150 cache entries\n',
      false,
    ]);
  });

  test('and `--since` keeps only the values that a change affects', () => {
    const plain = `${each('packages/*/')}[working-directory("." / p)]\nlint p:\n  @echo lint {{p}} >> ../../../log\n`;
    const subject = workspaceWithEach(DIAMOND, EACH_PACKAGE + HTML + plain).write(empty('docs/a.md', 'docs/b.md'));
    committed(subject).write({ 'packages/left/src/a': 'b', 'docs/b.md': 'b' });
    expect(logged(subject, '--since main --no-deps test')).toEqual(['test app', 'test left']);
    expect(logged(subject, '--since main html lint')).toEqual(['docs/b.md', 'lint packages/left']);
    expect(logged(subject, '--since main --filter !app --no-deps --no-cache test')).toEqual(['test left']);
  });
});

describe('--watch', () => {
  async function watching(subject, args, first) {
    const run = subject.start(`--watch ${args}`);
    const expected = [];
    let runs = 0;
    const expectAfter = async (script, names) => {
      sh(subject, script);
      expected.push(...lines(names));
      runs++;
      await expect.poll(() => run.stderr().split('waiting for changes').length - 1).toBe(runs);
      expect(subject.read('../log').split('\n').slice(0, -1)).toEqual(expected);
    };
    await expectAfter('true', first);
    return expectAfter;
  }

  test.each([
    ['docs/*.md', 'docs/a.md', 'docs/b.md'],
    ['docs/*/', 'docs/a/file', 'docs/b/file'],
  ])('picks up a new match of `%s`, and drops one that has gone', async (pattern, old, added) => {
    const justfile = `${each(pattern)}[metadata("jr:inputs", "{{x}}")]\nshow x:\n  @echo {{file_stem(x)}} >> ../log\n`;
    const expectAfter = await watching(project(justfile, empty(old)), 'show', 'a');
    await expectAfter(`install -D /dev/null ../new; mkdir -p $(dirname ${added}); mv ../new ${added}`, 'b');
    await expectAfter(`echo >> ${old}`, 'a');
    await expectAfter('mv docs/a* ..', '');
    await expectAfter(`echo >> ${added}`, 'b');
  });

  test('reruns only the packages that a change affects, and picks up a new one', async () => {
    const subject = workspaceWithEach({ app: ['core'], core: [], other: [] });
    subject.write({ '../new/package.json': '{"name":"new"}', '../new/src/a': 'a' });
    const expectAfter = await watching(subject, 'build', 'build core, build app, build other');
    await expectAfter('echo >> packages/core/src/a', 'build core, build app');
    await expectAfter('mv ../new packages', 'build new');
    await expectAfter('echo >> packages/new/src/a', 'build new');
  });
});

describe('--filter', () => {
  const subjectOf = () => {
    const subject = workspaceWithEach(DIAMOND, `${each('workspace:*') + SHOW}other:\n  @echo other\n`);
    return subject.write({ 'packages/app/package.json': '{"name":"@shop/site"}' });
  };

  test.each([
    ['packages/left', 'left'],
    ['./packages/left/', 'left'],
    ['packages', 'app, core, left, right'],
    ['packages/{app,core}', 'app, core'],
    ['@shop/*', 'app'],
    ['site', 'app'],
    ['app', 'app'],
    ['right left', 'left, right'],
    ['!left !@shop/site', 'core, right'],
    ['!left packages/*t', 'right'],
  ])('%s keeps %s', (patterns, expected) => {
    const args = patterns.split(' ').flatMap((pattern) => ['--filter', pattern]);
    const kept = lines(expected).map((name) => `packages/${name}`);
    expect(printed(subjectOf().run([...args, 'show', 'other']))).toEqual([...kept, 'other']);
  });

  test('takes a path with a dot from the current directory', () => {
    const run = subjectOf().run('--filter . --filter ../core show', { cwd: 'packages/left' });
    expect(printed(run)).toEqual(['packages/core', 'packages/left']);
  });

  test.each([
    ['--filter lefd show', /`--filter lefd` matches nothing\nhelp: did you mean `left`/],
    ['--filter left --filter !nosuch show', '`--filter !nosuch` matches nothing'],
    ['--filter left --filter !left show', 'leaves nothing to run'],
    ['--filter left... show', 'leave out the `...`'],
    ['--filter= show', /filter/],
    ['--filter left other', 'does not apply to any recipe'],
  ])('%s is an error', (args, message) => {
    expect(subjectOf().run(args)).toMatchObject({ stdout: '', stderr: failure(message).stderr });
  });

  test('leaves dependencies alone, and narrows the modules of a `*` and `--tree` too', () => {
    expect(logged(workspaceWithEach(DIAMOND), '--filter left build')).toEqual(['build core', 'build left']);
    const subject = workspace(DIAMOND).write({ 'packages/left/package.json': '{"name":"@shop/west"}' });
    expect(printed(subject.run('--filter @shop/west --filter packages/r* *::build'))).toEqual([
      'left',
      'core',
      'right',
    ]);
    expect(subject.run('--filter right --tree *::build')).toEqual(ok('right::build\n└── core::build\n'));
  });
});
