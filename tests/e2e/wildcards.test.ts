import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseFlags } from '../../src/cli/flags.js';
import { load } from '../../src/cli/load.js';
import { requestOf } from '../../src/cli/request.js';
import { parseInvocations } from '../../src/run/invoke/invocations.js';
import { matchesName } from '../../src/model/wildcards.js';
import { diagnostic } from '../support/compile.js';
import { failure, ok, project } from '../support/project.js';

const says = (header, text) => `${header}\n  @echo ${text}\n`;

const monorepo = () =>
  project(
    [
      'mod web\nmod api\n[private]\nmod hidden\nmod? absent\nalias w := web\nalias lint-all := test\n',
      says('test:', 'root'),
      "[group('a')]\nlint-css:\nlint-js *files:\nlint-go *files:\n[private]\nlint-secret:\n_lint-x:\n",
      says('show x:', "'{{x}}'"),
    ].join(''),
    {
      'api.just': `mod db\n${says('test: db::test', 'api')}deploy to:\n_setup:\n`,
      'db.just': says('test:', 'db'),
      'web.just': `alias test := check\n${says('check:', 'web')}deploy to region="eu":\n`,
      'hidden.just': says('test:', 'hidden'),
    },
  );

async function expand(line, unsorted = false) {
  const root = await load(requestOf(parseFlags(['--justfile', monorepo().path('justfile')], {})));
  const invocations = await parseInvocations(root, line.split(' '), unsorted);
  return invocations.map(({ recipe, args }) => [recipe.path, ...args.flat()].join(' ')).join(', ');
}

describe('a path with wildcards', () => {
  test.each([
    ['*::test', 'api::test, web::check'],
    ['**::test', 'api::test, api::db::test, web::check'],
    ['**::**::test', 'api::db::test'],
    ['*::*::test', 'api::db::test'],
    ['a*::t*t', 'api::test'],
    ['api::**::*', 'api::db::test'],
    ['api db *', 'api::db::test'],
    ['hidden::*', 'hidden::test'],
    ['w::c*', 'web::check'],
    ['*lint-*', 'lint-go, lint-js, lint-css'],
    ['lint-*o a *', 'lint-go a *'],
    ['*::deploy prod', 'api::deploy prod, web::deploy prod'],
    ['*::*::test test t*', 'api::db::test, test, test'],
    ['show * show **::test', 'show *, show **::test'],
  ])('%s is %s', async (line, expected) => {
    expect(await expand(line)).toBe(expected);
  });

  test('follows --unsorted', async () => {
    expect(await expand('*::test', true)).toBe('web::check, api::test');
    expect(await expand('lint-*', true)).toBe('lint-js, lint-go, lint-css');
  });

  test.each([
    ['*::tset', 'no recipe matches `*::tset`'],
    ['*::_setup', '(a pattern leaves out private recipes)'],
    ['api::**', 'write `api::**::*` for their recipes'],
    ['absent::*', 'no recipe matches'],
    ['*::', 'no recipe matches'],
    ['*:test', 'no recipe matches'],
    ['*::deploy', 'recipe `deploy` takes 1 positional argument, but is given 0'],
    ['*::deploy prod us', 'recipe `web::deploy` takes the argument `us`, but `api::deploy` does not'],
  ])('%s is refused', async (line, message) => {
    expect(await diagnostic(() => expand(line))).toContain(message);
  });

  test('matches a name as a regular expression would', () => {
    const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 7 });
    const agrees = (pattern, name) =>
      matchesName(pattern, name) === new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(name);
    fc.assert(fc.property(text('a', 'b', '*'), text('a', 'b'), agrees), { seed: 1, numRuns: 3000 });
  });
});

describe('jr with wildcards', () => {
  test('runs a shared dependency once, and is drawn by --tree and --dry-run', () => {
    const subject = monorepo();
    expect(subject.run('**::test')).toEqual(ok('db\napi\nweb\n'));
    expect(subject.run('--parallel **::test').stdout.split('\n').sort()).toEqual(['', 'api', 'db', 'web']);
    expect(subject.run('--dry-run *::test')).toEqual(ok('', 'echo db\necho api\necho web\n'));
    expect(subject.run('--tree *::test')).toEqual(ok('api::test\n└── api::db::test\nweb::check\n'));
    expect(subject.run('--one *::test')).toEqual(failure('`--one` allows 1 recipe'));
  });

  test('takes arguments under --tree as it does in a run', () => {
    const subject = project('lint-a file: setup\nlint-b file:\nsetup:');
    expect(subject.run('--tree lint-* x.c')).toEqual(ok('lint-a\n└── setup\nlint-b\n'));
    expect(subject.run('--tree lint-b setup')).toEqual(ok('lint-b\nsetup\n'));
    expect(subject.run('--tree setup x.c')).toEqual(failure('does not contain recipe `x.c`'));
  });

  describe('says which module has failed', () => {
    const withWeb = (web) => project('mod api\nmod web\nown:\n  @exit 3', { 'api.just': 'test:', 'web.just': web });
    const LINE = 'error: recipe `test` failed on line 2 with exit code 3\n';

    test.each(['', '--parallel ', '--keep-going ', '--fail-fast ', '--output failures '])('%s*::test', (flags) => {
      const { status, stderr } = withWeb('test:\n  @exit 3').run(`${flags}*::test`);
      expect([status, stderr.split('1 recipe failed')[0]]).toEqual([3, `${LINE}help: the recipe is \`web::test\`\n`]);
    });

    test.each([
      ['a script', 'test:\n  #!/bin/sh\n  exit 3', 'web::test'],
      ['a backtick', 'test:\n  @echo {{`exit 3`}}', 'web::test'],
      ['a dependency', 'test: setup\nsetup:\n  @exit 3', 'web::setup'],
      ['a clean-up', '[metadata("jr:finally", "down")]\ntest:\ndown:\n  @exit 3', 'web::down'],
      ['a service', 'test: db\n[metadata("jr:service", "line:up")]\ndb:\n  @exit 3', 'web::db'],
    ])('in %s', (_, web, path) => {
      const { status, stderr } = withWeb(web).run('*::test');
      expect([status, stderr.match(/the recipe is .*/g)]).toEqual([3, [`the recipe is \`${path}\``]]);
    });

    test('but not for a recipe that is named, is in no module, or fails in silence', () => {
      const subject = withWeb('test:\n  @exit 3\n[no-exit-message]\nquiet:\n  @exit 3');
      expect(subject.run('web::test').stderr).toBe(LINE);
      expect(subject.run('ow*').stderr).toBe('error: recipe `own` failed on line 4 with exit code 3\n');
      expect(subject.run('*::quiet')).toEqual({ status: 3, stdout: '', stderr: '' });
    });
  });

  test('treats no match as a missing recipe', () => {
    const subject = monorepo().write({ 'sub/justfile': `set fallback\n${says('own:', 'own')}` });
    expect(subject.run('x*')).toEqual(failure('no recipe matches `x*`'));
    expect(subject.run('--allow-missing x*')).toEqual(ok(''));
    expect(subject.run('sub/o*')).toEqual(ok('own\n'));
    expect(subject.run('w*::test', { cwd: 'sub' })).toEqual(ok('web\n'));
  });
});
