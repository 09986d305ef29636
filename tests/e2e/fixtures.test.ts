import { describe, expect, test } from 'vitest';
import { failure, fixture, ok } from '../support/project.js';

describe('a monorepo of modules', () => {
  test('the default recipe lists recipes through a nested `just`', () => {
    expect(fixture('monorepo').run()).toEqual(
      ok(`Available recipes:
    default               # List the recipes
    api ...               # The HTTP API
    web ...               # The browser client

    [build]
    build profile='debug' # Build every package for a profile
    tag suffix=''         # Print the tag of the next release

    [quality]
    check                 # Check every package [alias: c]
`),
    );
  });

  test('dependencies run in their own modules, with the root .env', () => {
    expect(fixture('monorepo').run('c', { cwd: 'tools' })).toEqual(
      ok('generating stubs\nchecking api on port 8080\nlinting\nchecking web\nall packages pass\n'),
    );
  });

  test('a shared dependency runs once, and arguments reach dependencies', () => {
    expect(fixture('monorepo').run('api::check build release').stdout).toBe(
      'generating stubs\nchecking api on port 8080\nbuilding localhost:5000/api (release)\nbundling web --minify\nimages go to localhost:5000\n',
    );
  });

  test.each([
    ['web lint', 'linting\n'],
    ['web::lint', 'linting\n'],
    ['web', 'linting\nchecking web\n'],
    ['tag ReleaseCandidate', 'v2.4.1-release-candidate\n'],
    ['version=3.0.0 tag', 'v3.0.0\n'],
    ['--set version 3.1.0 tag', 'v3.1.0\n'],
    ['--evaluate', 'REGISTRY := "localhost:5000"\nversion  := "2.4.1"\n'],
    ['--evaluate version', '2.4.1'],
    ['--variables', 'REGISTRY version\n'],
    ['--groups', 'Recipe groups:\n    build\n    quality\n'],
    ['--summary', 'build check default tag api::build api::check web::build web::check web::lint\n'],
    ['--show web::lint', 'lint:\n    echo "linting"\n'],
    ['--fmt --check', ''],
    ['--allow-missing ops::deploy', ''],
  ])('jr %s', (args, stdout) => {
    expect(fixture('monorepo').run(args)).toEqual(ok(stdout));
  });

  test('a directory before the recipe starts the search there', () => {
    expect(fixture('monorepo').run('packages/api/_generate')).toEqual(ok('generating stubs\n'));
  });

  test('a dry run prints commands and runs none', () => {
    expect(fixture('monorepo').run('--dry-run web::check')).toEqual(
      ok('', 'echo "linting"\necho "checking $(basename "$PWD")"\n'),
    );
  });

  test('a recipe of a module is suggested for its bare name', () => {
    expect(fixture('monorepo').run('lint')).toEqual(
      failure(/^error: justfile does not contain recipe `lint`\n.*`web::lint`/),
    );
  });
});

describe("a team's internal CLI", () => {
  test.each([
    ['deploy api', 'deploying api to staging on eu-1 (wait: no)\n'],
    ['deploy --wait api -s production', 'deploying api to production on eu-1 (wait: yes)\n'],
    ['cluster=us-2 deploy --stage=production api', 'deploying api to production on us-2 (wait: no)\n'],
    ['sql --help -n a=b', '<--help><-n><a=b>\n'],
    ['--yes db-reset', 'database recreated\n'],
  ])('jr %s', (args, stdout) => {
    expect(fixture('team-cli').run(args)).toEqual(ok(stdout));
  });

  test('works from any directory through an alias', () => {
    const cli = fixture('team-cli').write({ '../elsewhere/file': '' });
    expect(
      cli.run(['--justfile', cli.path('justfile'), '--working-directory', '.', 'where'], { cwd: '../elsewhere' }),
    ).toEqual(ok('elsewhere\n'));
  });

  test('shows how to call a recipe', () => {
    expect(fixture('team-cli').run('--usage deploy')).toEqual(
      ok(`Usage: jr deploy [OPTIONS] service

Arguments:
  service The name of the service [pattern: '[a-z-]+']

Options:
  -s, --stage stage Where it goes [default: 'staging'] [pattern: 'staging|production']
      --wait Block until it is healthy
`),
    );
  });

  test('a bad argument stops the run before anything happens', () => {
    expect(fixture('team-cli').run('where deploy api --stage qa')).toEqual(
      failure('must match `staging|production`, but is given `qa`'),
    );
  });

  test('asks before a dangerous recipe', () => {
    const cli = fixture('team-cli');
    expect(cli.run('db-reset', { stdin: 'YES\n' })).toEqual(ok('database recreated\n', 'Really drop the database? '));
    expect(cli.run('db-reset', { stdin: 'no\n' })).toEqual(failure('was not confirmed'));
    expect(cli.shell('echo y | jr db-reset').stdout).toBe('database recreated\n');
  });

  test('names the platforms of a recipe that is not for this one', () => {
    expect(fixture('team-cli').run('install-winget')).toEqual(
      failure(/^error: justfile does not contain recipe `install-winget`\nhelp: .* only defined for windows/),
    );
  });
});

describe('recipes in several languages', () => {
  test('shebang, [script] and linewise recipes run, and leave no files', () => {
    const polyglot = fixture('polyglot');
    expect(polyglot.run()).toEqual(
      ok('sh greets ada\nsh greets grace\nnode counts 2\nawk shouts ADA GRACE\none two\n{{.Names}}\n'),
    );
    expect(polyglot.leftovers()).toEqual([]);
  });

  test("a script's lines keep their numbers", () => {
    const polyglot = fixture('polyglot');
    const line =
      polyglot
        .read('justfile')
        .split('\n')
        .findIndex((text) => text.includes('new Error')) + 1;
    expect(polyglot.run('throw')).toEqual(ok(`${line}\n`));
  });
});
