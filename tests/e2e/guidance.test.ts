// What jr says to someone who looks for a recipe or a flag.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { failure, JR, ok, project } from '../support/project.js';

const helpOf = ({ stderr }) => Array.from(stderr.matchAll(/^help: (.*)/gm), (match) => match[1]);

describe('RECIPE --help', () => {
  const JUSTFILE = `mod web
alias s := ship
# Ship it
ship stage target:
  @echo ran
plain:
  @echo plain
[arg('n', long, help='How many')]
counted n='1':
[arg('e', pattern='dev')]
checked e:
takes word:
  @echo got {{word}}
`;
  const run = (args) => project(JUSTFILE, { 'web.just': '# Check\nlint:' }).run(args);
  const SHIP = 'Ship it\n\nUsage: jr ship stage target\n\nArguments:\n  stage\n  target\n';

  test.each([
    ['ship --help', SHIP],
    ['ship -h', SHIP],
    ['plain ship --help', SHIP],
    ['s --help', SHIP.replace('jr ship', 'jr s')],
    ['plain --help', 'Usage: jr plain\n'],
    ['counted --help', "Usage: jr counted [OPTIONS]\n\nOptions:\n      --n n How many [default: '1']\n"],
    ['checked --help', "Usage: jr checked e\n\nArguments:\n  e [pattern: 'dev']\n"],
    ['web lint --help', 'Check\n\nUsage: jr web lint\n'],
    ['web::lint --help', 'Check\n\nUsage: jr web::lint\n'],
    ['web --help', 'Usage:\n    # Check\n    jr web::lint\n'],
  ])('%s prints help and runs nothing', (args, text) => {
    expect(run(args)).toEqual(ok(text));
  });

  test('leaves alone what just runs', () => {
    expect(run('takes --help')).toEqual(ok('got --help\n'));
    expect(run('ship a --help')).toEqual(ok('ran\n'));
    expect(run('--allow-missing plain --help')).toEqual(ok(''));
    const subject = project('a word:\n  @echo above {{word}}', { 'sub/justfile': 'set fallback\na:' });
    expect(subject.run('a --help', { cwd: 'sub' })).toEqual(ok('above --help\n'));
  });

  test('hides no missing recipe, and takes nothing after `--` for a flag', () => {
    expect(run('nope --help')).toEqual(failure('recipe `nope`'));
    expect(run('counted -- --help')).toEqual(failure('recipe `--help`'));
  });
});

describe('--list-all', () => {
  const subject = () =>
    project("top:\nbuild:\n[group('far')]\n_far:", {
      'a/justfile': 'set fallback\nbuild:\n# From the middle\nmiddle:',
      'a/b/justfile':
        "set fallback\nbuild:\n_under:\n[private, group('g')]\nmarked:\n[private]\nmod m\nalias _b := build",
      'a/b/m.just': '_inner:',
      'alone/justfile': '_only:',
    });

  test('shows what is private, and what fallback reaches and no nearer name hides', () => {
    expect(subject().run('--list-all', { cwd: 'a/b' })).toEqual(
      ok(`Available recipes:
    _under
    build  # [alias: _b]
    m ...

    [g]
    marked

From ../justfile:
    middle # From the middle

From ../../justfile:
    top

    [far]
    _far
`),
    );
  });

  test.each([
    ['alone', '--list-all', '    _only\n'],
    ['a/b', '--list-all m', '    _inner\n'],
    ['a/b', '--list-all --group far', '\nFrom ../../justfile:\n    [far]\n    _far\n'],
  ])('in %s, %s', (cwd, args, rows) => {
    expect(subject().run(args, { cwd })).toEqual(ok(`Available recipes:\n${rows}`));
  });

  test('refuses a group that no file has', () => {
    expect(subject().run('--list-all --group none', { cwd: 'a/b' })).toEqual(failure('group `none`'));
  });
});

describe('a missing recipe', () => {
  const FILES = {
    'package.json': '{"scripts": {"build": "tsc", "test:unit": "x", "it is": "x"}}',
    Makefile: 'CC := gcc\nX ::= 1\n.PHONY: phony\nall install: a\n\techo: x\n',
    '../home/.justfile': 'notes:',
    'sub/file': '',
  };

  test.each([
    ['build', '`package.json` has a script of that name: `npm run build`'],
    ['test:unit', '`package.json` has a script of that name: `npm run test:unit`'],
    ['it is', "`package.json` has a script of that name: `npm run 'it is'`"],
    ['install', '`Makefile` has a target of that name: `make install`'],
    ['notes', 'your global justfile has a recipe of that name: `jr -g notes`'],
    ['list', 'did you mean `jr --list`?'],
    ['help', 'did you mean `jr --help`?'],
    ...['CC', 'X', 'phony', 'echo', 'constructor'].map((name) => [name]),
  ])('%s', (name, ...help) => {
    const result = project('something:', FILES).run([name]);
    expect(result).toEqual(failure(`justfile does not contain recipe \`${name}\``));
    expect(helpOf(result)).toEqual(help);
  });

  test('names a justfile that is not in this directory', () => {
    expect(helpOf(project('something:', FILES).run('install', { cwd: 'sub' }))).toEqual([
      '`../Makefile` has a target of that name: `make -C .. install`',
      'the justfile in use is `../justfile`',
    ]);
  });

  test('is looked for elsewhere when there is no justfile', () => {
    expect(helpOf(project(undefined, FILES).run('build'))[1]).toContain('npm run build');
  });

  test('is still reported if the other files are broken', () => {
    const subject = project('something:', { 'package.json': '{', '../home/.justfile': '(', 'Makefile/x': '' });
    // With `--require`, Node itself would stop at that package.json.
    expect(subject.run('build', { env: { NODE_OPTIONS: '' } })).toEqual({
      status: 1,
      stdout: '',
      stderr: 'error: justfile does not contain recipe `build`\n',
    });
  });
});

test.each([
  ['--lsit', '`--list`'],
  ['--force', '`--no-cache`'],
  ['--continue', '`--keep-going`'],
  ['--concurrency=4', '`--jobs N`'],
  ['--dry', '`--dry-run`'],
  ['-j4', '`--jobs N`'],
  ['a --force', '`--no-cache`'],
])('%s points to %s', (args, flag) => {
  expect(helpOf(project('a:').run(args)).at(-1)).toContain(flag);
});

test('a recipe that starts with `!#` fails with the cause', () => {
  expect(helpOf(project('a:\n  !#/bin/bash\n  echo').run())).toEqual(['a shebang starts with `#!`, not `!#`']);
});

test.each(['--nope-nope', 'list', 'a -x', 'o --zzzzzz', 'notes', '--fmt --check', '--ceiling / --justfile-name none'])(
  'under the name just, the help for `%s` says just',
  (args) => {
    const subject = project("a :\n[arg('n', long)]\no n='':", { '../home/.justfile': 'notes:' });
    symlinkSync(JR, join(subject.bin, 'just'));
    const help = helpOf(subject.exec(join(subject.bin, 'just'), args.split(' '))).join('\n');
    expect([/`just |just's/.test(help), /\bjr\b/.test(help)]).toEqual([true, false]);
  },
);
