import * as fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { freePort } from '../support/ports.js';
import { failure, has, ok, project } from '../support/project.js';
import { committed } from '../support/workspace.js';

const BUILD = `[metadata("jr:inputs", "src/{{mode}}", "jr:outputs", "build/{{mode}}", "jr:restore", "jr:clean")]
build mode:
  @mkdir -p build/{{quote(mode)}}; cp src/{{quote(mode)}} build/{{quote(mode)}}/app; echo built {{quote(mode)}}
all: (each "debug") (each "release")
each mode: (build mode)
`;
const SOURCES = { 'src/debug': '1', 'src/release': '2' };
const built = (subject, args) => subject.run(args).stdout.replaceAll('built ', '').trim().split('\n').join(' ');

test('each call keeps its record, its outputs and its archive', () => {
  const subject = project(BUILD, SOURCES);
  expect(['build debug', 'build release', 'all'].map((args) => built(subject, args))).toEqual(['debug', 'release', '']);
  expect(built(subject.write({ 'src/release': '3' }), 'all')).toBe('release');
  fs.rmSync(subject.path('build'), { recursive: true });
  expect(subject.run('all').stderr).toBe(
    'restored `build debug` from the cache\nrestored `build release` from the cache\n',
  );
  expect([subject.read('build/debug/app'), subject.read('build/release/app')]).toEqual(['1', '3']);
  expect(subject.run('--clean build').stderr).toBe('removed 2 cache entries and 3 archives\n');
  expect(built(subject, 'all')).toBe('debug release');
});

test("one call's object files are not taken for the state of another's tools", () => {
  const justfile = `[metadata("jr:cache", "build/{{mode}}")]
build mode:\n  @mkdir -p build/{{mode}}; for name in $(ls src); do echo {{mode}} > build/{{mode}}/$name.o; done`;
  const subject = project(justfile, { ...SOURCES, '.gitignore': 'build\n' });
  expect([subject.run('build one'), subject.run('build two')]).toEqual([ok(''), ok('')]);
  fs.rmSync(subject.path('src/debug'));
  expect([subject.run('build one'), fs.readdirSync(subject.path('build/one'))]).toEqual([ok(''), ['release.o']]);
});

test('a cached recipe follows each call that it depends on', () => {
  const justfile = `${BUILD}[metadata("jr:inputs", "justfile")]\nship: all\n  @echo built ship`;
  const subject = project(justfile, SOURCES);
  const steps = [{}, {}, { 'src/debug': '3' }, { 'src/release': '4' }, {}];
  expect(steps.map((files) => built(subject.write(files), 'ship'))).toEqual([
    'debug release ship',
    '',
    'debug ship',
    'release ship',
    '',
  ]);
});

test('`--clean` finds the records of a module', () => {
  const subject = project('mod sub', { 'sub/mod.just': BUILD, 'sub/src/debug': '', 'sub/src/release': '' });
  subject.run('sub::all');
  expect([subject.run('--clean').stderr, subject.exists('sub/.justcache')]).toEqual([
    expect.stringContaining('removed 2 cache entries'),
    false,
  ]);
});

test("calls that clean the same outputs take away each other's files", () => {
  const subject = project(
    '[metadata("jr:inputs", "src/{{x}}", "jr:outputs", "out", "jr:clean")]\na x:\n  @mkdir -p out; cp src/{{x}} out',
    SOURCES,
  );
  subject.run('a debug');
  subject.run('a release');
  expect(fs.readdirSync(subject.path('out'))).toEqual(['release']);
});

describe('an input', () => {
  const FILES = { a: '', b: '', c: '', 'a b': '', '[a]': '', '!a': '', '{{x}}': '', 'd/e': '' };

  test.each([
    ['a variable', "v := 'a'", '{{v}}', [], ['a']],
    ['a pattern in a variable', "v := '{a,b}'", '{{ v }}', [], ['a', 'b']],
    ['an exclusion in a variable', "v := '!b'", '[abc]", "{{v}}', [], ['a', 'c']],
    ['a function with escaped quotes', '', '{{env(\\"UNSET\\", \\"d\\")}}/*', [], ['d/e']],
    ['a variable under `set lazy`', 'set lazy\nv := `echo b`', '{{v}}', [], ['b']],
    ['a list', "set unstable\nset lists\nv := ['a', 'c']", '{{v}}', [], ['a', 'c']],
    ['each argument', '', '{{args}}', ['a b', 'c'], ['c', 'a b']],
    ['no argument', '', 'c", "{{args}}', [], ['c']],
    ['an argument, as a name', '', '{{args}}', ['[a]', '!a'], ['[a]', '!a']],
    ['an argument that the shell expands', '', '{{args}}', ['d/*'], ['d/e']],
    ['a brace pattern', "a := 'x'", '{{a,b},c}', [], ['a', 'b', 'c']],
    ['an undefined name', '', '{{x}}', [], ['{{x}}']],
    ['an escape', "x := 'a'", '{{{{x}}', [], ['{{x}}']],
  ])('may have %s', (_, before, value, args, inputs) => {
    const subject = project(`${before}\n[metadata("jr:inputs", "${value}")]\nrun *args:\n  @echo ran`, FILES);
    expect(subject.run(['run', ...args])).toEqual(ok('ran\n'));
    const reruns = (name) => subject.write({ [name]: 'new' }).run(['run', ...args]).stdout !== '';
    expect(Object.keys(FILES).filter(reruns)).toEqual(inputs);
  });
});

test("an argument is no pattern in an output, so it cannot take away another call's files", () => {
  const subject = project('[metadata("jr:cache", "out/{{x}}")]\na x:\n  @mkdir -p out; echo > out/{{quote(x)}}', {
    '.gitignore': 'out\n',
  });
  for (const name of ['one', '*', '{one,two}']) expect(subject.run(['a', name])).toEqual(ok(''));
  expect(fs.readdirSync(subject.path('out')).sort()).toEqual(['*', 'one', '{one,two}']);
});

describe.each(['jr:cache', 'jr:outputs'])('a value of %s is an error, before anything runs, if', (key) => {
  test.each([
    ['{{x}}', '', 'evaluates to an empty path'],
    ['{{x}}', '/', 'is the root directory'],
    ['{{x}}/bin', '', 'would start at the root'],
    ['{{x}}/*', '', 'would start at the root'],
    ['{{home_directory()}}', '', 'would include the whole home directory'],
    ['{{x}}', '~', 'would include the whole home directory'],
    ['~/{{x}}', '', 'would include the whole home directory'],
    ['{{justfile_directory()}}/{{x}}', '', "would include the justfile's whole directory"],
    ['out/{{x}}', '..', "would include the justfile's whole directory"],
  ])('%s is given %j', (value, argument, fault) => {
    const subject = project(
      `a x: first (b x)\nfirst:\n  @echo ran\n[metadata("${key}", "${value}")]\nb x:\n  @echo ran`,
    );
    expect(subject.run(['a', argument])).toEqual(failure(`the output \`${value}\` of recipe \`b\` ${fault}`));
  });
});

test('the path of the checkout is not in the key, whatever it holds', () => {
  const justfile = `[working-directory('sub')]
[metadata("jr:inputs", "{{justfile_directory()}}/tsconfig.json", "{{justfile_directory() / 'sub/*.ts'}}")]
[metadata("jr:outputs", "{{justfile_directory()}}/out", "jr:restore")]
build:
  @cat *.ts > ../out; echo ran`;
  const subject = project(undefined);
  const checkouts = ['one', 'two [old]'];
  for (const name of checkouts)
    subject.write({ [`${name}/justfile`]: justfile, [`${name}/tsconfig.json`]: '', [`${name}/sub/a.ts`]: 'a' });
  expect(checkouts.map((cwd) => subject.run([], { cwd }))).toEqual([
    ok('ran\n'),
    ok('', 'restored `build` from the cache\n'),
  ]);
  expect(subject.read('two [old]/out')).toBe('a');
});

test('a probe and its time limit may have variables', async () => {
  const port = await freePort();
  const subject = project(`limit := '20s'
test: web
  @echo passed
[metadata("jr:service", "port:{{env('PORT', '3000')}}", "{{limit}}")]
web:
  @node -e 'net.createServer().listen(process.env.PORT, "127.0.0.1")'`);
  expect(subject.run([], { env: { PORT: String(port) } })).toEqual(ok('passed\n'));
  expect(subject.run([], { env: { PORT: 'none' } })).toEqual(
    failure(/`port:` must be followed by a number[^]*justfile:4/),
  );
  expect(subject.run(['limit=soon'], { env: { PORT: String(port) } })).toEqual(
    failure('`soon` is neither a time limit nor an option'),
  );
});

test("a probe's command keeps a Go template, and a typed argument", () => {
  const subject = project(`test x: (db x)\n  @echo passed
[metadata("jr:service", "command:test -e {{x}} -a -e '{{.State}}'", "20s")]
db x:
  @touch {{x}} '{{{{.State}}'; sleep 600`);
  expect(subject.run(['--quote-arguments', 'test', "it's up"])).toEqual(ok('passed\n'));
});

test('the plan follows', () => {
  const subject = project(BUILD, SOURCES);
  subject.run('all');
  const plan = JSON.parse(subject.write({ 'src/debug': 'new' }).run('--plan --report-json - all').stdout);
  expect(plan.recipes.filter(({ path }) => path === 'build').map(({ outcome, reason }) => [outcome, reason])).toEqual([
    ['run', expect.stringContaining('input `src/debug` changed')],
    ['skip', 'up to date'],
  ]);
});

test('the plan leaves open a value that reads what an earlier recipe makes', () => {
  const subject = project(`version:\n  @printf 1 > VERSION
[metadata("jr:inputs", "justfile", "jr:outputs", "app-{{read('VERSION')}}")]\napp: version\n  @touch app-1`);
  expect(subject.run('--plan app')).toEqual(
    ok(expect.stringMatching(/app +run +depends on `version`, which has yet to run/)),
  );
  expect([subject.run('app'), subject.run('--plan --no-deps app').stdout]).toEqual([
    ok(''),
    expect.stringContaining('1 to skip'),
  ]);
});

test.runIf(has('git'))('`--since` follows, and keeps a recipe whose files it cannot know', () => {
  const justfile = `${BUILD}[metadata("jr:inputs", "justfile")]\nship mode: (build mode)
[metadata("jr:inputs", "src/{{\`echo debug\`}}")]\nunsure:\n  @echo unsure`;
  const subject = committed(project(justfile, SOURCES)).write({ 'src/release': 'new' });
  const since = (args) => built(subject, `--since main --no-cache ${args}`);
  expect(['build debug', 'build release', 'ship debug', 'ship release', 'unsure'].map(since)).toEqual([
    '',
    'release',
    '',
    'release',
    'unsure',
  ]);
});

test('`--watch` follows, also when a value changes', async () => {
  const justfile = `name := read('which')\ngo: (copy name)
[metadata("jr:inputs", "src/{{x}}", "jr:outputs", "out-{{x}}")]\ncopy x:\n  @cp src/{{x}} out-{{x}}`;
  const subject = project(justfile, { ...SOURCES, which: 'debug' });
  const run = subject.start('--watch go');
  const settled = (runs) => expect.poll(() => run.stderr().split('waiting for changes').length - 1).toBe(runs);
  await settled(1);
  const edits = [
    { 'src/release': '3', 'src/debug': '4' },
    { which: 'release' },
    { 'src/debug': '5', 'src/release': '6' },
  ];
  for (const [index, files] of edits.entries()) {
    subject.write(files);
    await settled(index + 2);
  }
  const changes = Array.from(run.stderr().matchAll(/\[watch\] (.*) changed/g), (match) => match[1]);
  expect([changes, subject.read('out-debug'), subject.read('out-release')]).toEqual([
    ['src/debug', 'which', 'src/release'],
    '4',
    '6',
  ]);
});

test('a backtick in a value runs once', () => {
  const subject = project('[metadata("jr:inputs", "{{`echo >> count; echo justfile`}}")]\na:\n  @true');
  expect([subject.run(), subject.read('count')]).toEqual([ok(''), '\n']);
});
