// What jr offers to CI, scripts and coding agents.
import { describe, expect, test } from 'vitest';
import { failure, ok, project } from '../support/project.js';

describe('--no-input', () => {
  const JUSTFILE = `first:\n  @echo ran\n[confirm]\ndeploy:\n  @echo deployed\nship: first && deploy
[metadata("jr:finally", "deploy")]\ntidy: first\nnested:\n  @just deploy`;
  const REFUSAL = 'a person has to confirm recipe `deploy`';

  test.each(['first deploy', 'ship', 'tidy', 'nested', '-n deploy'])('refuses `%s` before anything runs', (args) => {
    expect(project(JUSTFILE).run(`--no-input ${args}`, { stdin: 'y\n' })).toEqual(failure(REFUSAL));
  });

  test('runs what needs no answer', () => {
    const subject = project(JUSTFILE);
    const run = (args) => subject.run(args, { env: { JR_NO_INPUT: '1' } });
    expect(['first', '--yes ship', '--no-deps ship', 'ship'].map(run)).toEqual([
      ok('ran\n'),
      ok('ran\ndeployed\n'),
      ok(''),
      failure(REFUSAL),
    ]);
    expect(run('--choose --chooser cat')).toEqual(failure('`--choose` asks a person'));
  });
});

describe('--list --json', () => {
  const JUSTFILE = `mod api\nalias d := deploy\nalias s := api::serve\nv := \`touch ran\`
# Ship it
[group('ops'), confirm, arg('stage', long, pattern='dev|prod', help='Where')]
deploy stage='dev' tag=v +files='.':
_hidden:`;
  const subject = () => project(JUSTFILE, { 'api/mod.just': '\nserve port:\n[private]\nkill:' });
  const paths = (args) => JSON.parse(subject().run(args).stdout).recipes.map(({ path }) => path);

  test('describes the recipes of all modules, and runs nothing', () => {
    const listed = subject();
    const plain = { required: false, variadic: false, option: null, flag: false, values: null, help: null };
    expect(JSON.parse(listed.run('--list --json').stdout)).toEqual({
      recipes: [
        {
          path: 'deploy',
          doc: 'Ship it',
          groups: ['ops'],
          aliases: ['d'],
          parameters: [
            { ...plain, name: 'stage', default: 'dev', option: '--stage', values: ['dev', 'prod'], help: 'Where' },
            { ...plain, name: 'tag', default: 'v' },
            { ...plain, name: 'files', default: '.', variadic: true },
          ],
          confirm: true,
          private: false,
          file: 'justfile',
          line: 7,
        },
        {
          path: 'api::serve',
          doc: null,
          groups: [],
          aliases: ['s'],
          parameters: [{ ...plain, name: 'port', required: true, default: null }],
          confirm: false,
          private: false,
          file: 'api/mod.just',
          line: 2,
        },
      ],
    });
    expect(listed.exists('ran')).toBe(false);
  });

  test.each([
    ['--json -l', ['deploy', 'api::serve']],
    ['--list api --json', ['api::serve']],
    ['--list --json api', ['api::serve']],
    ['--list --json --group ops', ['deploy']],
    ['--list-all --json', ['_hidden', 'deploy', 'api::kill', 'api::serve']],
  ])('%s', (args, expected) => {
    expect(paths(args)).toEqual(expected);
  });
});

describe('--report-json -', () => {
  const JUSTFILE = `[metadata("jr:inputs", "justfile", "jr:log")]\nlogged:\n  @echo logged
a: logged\n  @echo out; echo err >&2\nb: a\n  @true\n  @exit 3\nscript:\n  #!/bin/sh\n  exit 4`;

  test.each(['interleaved', 'prefixed', 'grouped'])('prints only JSON under --output %s', (mode) => {
    const subject = project(JUSTFILE);
    for (const outcome of ['run', 'skip']) {
      const { stdout, stderr } = subject.run(`--output ${mode} --report-json - a`, { env: { GITHUB_ACTIONS: 'true' } });
      expect(JSON.parse(stdout)).toMatchObject({ exitCode: 0, recipes: [{ outcome }, { outcome: 'run' }] });
      expect(stderr).toMatch(/logged\n[^]*out\n/);
    }
  });

  test('says where a recipe failed', () => {
    const report = JSON.parse(project(JUSTFILE).run('--keep-going --report-json - b script').stdout);
    expect([Object.keys(report), report.exitCode]).toEqual([['exitCode', 'recipes'], 3]);
    expect(report.recipes.map(({ path, exitCode, file, line }) => [path, exitCode, file, line])).toEqual([
      ['logged', undefined, undefined, undefined],
      ['a', undefined, undefined, undefined],
      ['b', 3, 'justfile', 8],
      ['script', 4, 'justfile', 9],
    ]);
  });

  test.each([
    ['an unknown recipe', 'a:', 'b', { exitCode: 1, error: 'justfile does not contain recipe `b`' }],
    ['a syntax error', '\na b', 'a', { exitCode: 1, error: expect.any(String), file: 'justfile', line: 2 }],
    ['a failed variable', 'v := `exit 5`\na:', 'a', { exitCode: 5, error: expect.stringContaining('backtick') }],
    ['no justfile', undefined, 'a', { exitCode: 1, error: expect.stringContaining('no justfile') }],
    ['a mistake in the flags', 'a:', '--nope', { exitCode: 2, error: expect.stringContaining('--nope') }],
  ])('has an error after %s', (_, justfile, word, expected) => {
    const { status, stdout } = project(justfile).run(`--report-json - ${word}`);
    expect([status, JSON.parse(stdout)]).toMatchObject([
      expected.exitCode,
      { ...expected, recipes: expect.any(Array) },
    ]);
  });

  test('a file gets the error too, in place of an old report', () => {
    const subject = project('a:\n  @echo out', { 'report.json': '{}' });
    expect(subject.run('--report-json report.json a')).toEqual(ok('out\n'));
    subject.run('--report-json report.json b');
    expect(JSON.parse(subject.read('report.json'))).toMatchObject({ exitCode: 1, recipes: [] });
  });
});

describe('on GitHub Actions', () => {
  const JUSTFILE = 'all: good bad\ngood:\n  echo note >&2\nbad:\n  @echo out\n  @echo "compile error" >&2; exit 2';
  const FAILED =
    '> bad\nout\ncompile error\n::error file=sub/justfile,line=6,title=bad::recipe `bad` failed on line 6 with exit code 2\n';

  test.each([
    ['grouped', `::group::good\necho note >&2\nnote\n::endgroup::\n${FAILED}`],
    ['failures', FAILED],
  ])('--output %s keeps to one stream, and leaves a failure unfolded', (mode, printed) => {
    const subject = project(undefined, { 'sub/justfile': JUSTFILE });
    const env = { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: subject.dir };
    expect(subject.run(`--output ${mode}`, { cwd: 'sub', env })).toEqual({
      status: 2,
      stdout: printed,
      stderr: 'error: recipe `bad` failed on line 6 with exit code 2\n',
    });
  });
});
