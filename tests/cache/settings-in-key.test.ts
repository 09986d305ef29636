// Every setting, attribute and `jr:` key either changes the record and the key, or is listed here as having no effect
// on a result. A new row in one of those tables fails this test until someone has decided which it is.
import { describe, expect, test } from 'vitest';
import { EXTENSION_KEYS } from '../../src/analyze/extension-table.js';
import { shellOf } from '../../src/model/settings.js';
import { ATTRIBUTES } from '../../src/syntax/attribute-table.js';
import { SETTINGS } from '../../src/syntax/setting-table.js';
import { compile } from '../support/compile.js';
import { project } from '../support/project.js';

const PLATFORM = 'it only decides whether the recipe exists, and the system is in the key';
const PRINTING = 'it only changes what jr itself prints';

const NO_EFFECT = {
  'set allow-duplicate-recipes': 'without it, the justfile is an error',
  'set allow-duplicate-variables': 'without it, the justfile is an error',
  'set default-list': 'it only decides which recipe is meant',
  'set fallback': 'it only decides which recipe is meant',
  'set indentation': 'only the formatter reads it',
  'set lazy': 'every variable that a recipe can see is still evaluated',
  'set minimum-version': 'it can only make the justfile an error',
  'set no-exit-message': PRINTING,
  'set quiet': PRINTING,
  'set tempdir': "a script's path is random in any case",
  'set unstable': 'without it, the justfile is an error',
  ...Object.fromEntries(
    Object.keys(ATTRIBUTES)
      .filter((name) => ATTRIBUTES[name].platform)
      .map((name) => [`[${name}]`, PLATFORM]),
  ),
  '[cache]': 'it only decides whether the body runs, and a run that wrote nothing is not stored',
  '[confirm]': 'it only decides whether the recipe runs',
  '[continue]': 'a run that a signal has cut short is never recorded',
  '[default]': 'it only decides which recipe is meant',
  '[doc]': PRINTING,
  '[exit-message]': PRINTING,
  '[group]': PRINTING,
  '[metadata]': 'only its `jr:` keys mean anything, and each has a row here',
  '[no-exit-message]': PRINTING,
  '[no-quiet]': PRINTING,
  '[parallel]': "it only orders the dependencies, whose results are in the recipe's key",
  '[private]': PRINTING,
  '[timestamp]': PRINTING,
  'jr:allow': 'only the linter reads it',
  'jr:clean': 'a clean checkout builds the same with it and without it',
  'jr:each': 'it only gives the first argument, and arguments are in the key',
  'jr:finally': 'a clean-up runs after the result has been recorded',
  'jr:grace': 'a run that has been stopped is never recorded',
  'jr:retry': 'only a try that succeeds is recorded',
  'jr:service': 'a service is never skipped or stored',
  'jr:timeout': 'a run that has been stopped is never recorded',
};

const SCRIPT = { body: '#!/bin/sh\n  echo ran' };
const ON_WINDOWS = { isForWindows: true };

/** Each has the line to add, and what else the recipe needs for that line to matter. */
const IN_KEY = {
  'set default-script': ['set default-script'],
  'set dotenv-command': ["set dotenv-command := 'echo A=1'"],
  'set dotenv-filename': ["set dotenv-filename := '.env'"],
  'set dotenv-load': ['set dotenv-load'],
  'set dotenv-override': ['set dotenv-override'],
  'set dotenv-path': ["set dotenv-path := '.env'"],
  'set dotenv-required': ['set dotenv-required'],
  'set export': ['set export'],
  'set guards': ['set guards', { body: 'echo ran\n  ?true || true' }],
  'set ignore-comments': ['set ignore-comments', { body: '# note\n  echo ran' }],
  'set lists': ['set lists', { body: 'echo ran {{ path_exists("nowhere") }}' }],
  'set no-cd': ['set no-cd', { cwd: 'sub' }],
  'set positional-arguments': ['set positional-arguments'],
  'set script-interpreter': ["set script-interpreter := ['bash']", { before: 'set default-script' }],
  'set shell': ["set shell := ['bash', '-c']"],
  'set windows-powershell': ['set windows-powershell', ON_WINDOWS],
  'set windows-shell': ["set windows-shell := ['bash', '-c']", ON_WINDOWS],
  'set working-directory': ["set working-directory := 'sub'"],
  '[arg]': ["[arg('words', long='x', value='y')]", { header: "words='z'", args: [['build'], ['build', '--x']] }],
  '[env]': ["[env('A', '1')]"],
  '[extension]': ["[extension('.bash')]", SCRIPT],
  '[no-cd]': ['[no-cd]', { cwd: 'sub' }],
  '[positional-arguments]': ['[positional-arguments]', SCRIPT],
  '[script]': ['[script]'],
  '[shell]': ['[shell]', { before: 'set default-script' }],
  '[working-directory]': ["[working-directory('sub')]"],
  'jr:cache': ["[metadata('jr:cache')]"],
  'jr:dotenv': ["[metadata('jr:dotenv', '.env')]"],
  'jr:env': ["[metadata('jr:env', 'HOME')]"],
  'jr:gitignore': ["[metadata('jr:gitignore')]", { before: "[metadata('jr:inputs', 'sub')]" }],
  'jr:inputs': ["[metadata('jr:inputs', '.env')]"],
  'jr:log': ["[metadata('jr:log')]"],
  'jr:needs': ["[metadata('jr:needs', 'other')]"],
  'jr:optional-inputs': ["[metadata('jr:optional-inputs', '.env')]"],
  'jr:outputs': ["[metadata('jr:outputs', 'out')]", { body: 'echo ran; touch out' }],
  'jr:restore': ["[metadata('jr:restore', 'anywhere')]"],
  'jr:secret': ["[metadata('jr:secret', 'A')]", { before: "[metadata('jr:log')]" }],
};

test('each setting, attribute and key is in exactly one of the two lists', () => {
  const all = [
    ...Object.keys(SETTINGS).map((name) => `set ${name}`),
    ...Object.keys(ATTRIBUTES).map((name) => `[${name}]`),
    ...Object.keys(EXTENSION_KEYS),
  ];
  expect([...Object.keys(NO_EFFECT), ...Object.keys(IN_KEY)].sort()).toEqual(all.sort());
});

describe('a recipe is neither skipped nor restored after a change to', () => {
  const FILES = { in: '', 'sub/in': '', 'sub/log': '', '.gitignore': 'log\n', '.env': 'A=1\n' };
  const justfileOf = (line, { before = '', header = '*words', body = 'echo ran' }) =>
    ['set unstable', "[metadata('jr:inputs', 'in', 'jr:restore')]\nother:", before, line]
      .filter(Boolean)
      .concat(`[metadata('jr:inputs', 'in', 'jr:restore')]\nbuild ${header}:\n  ${body}\n`)
      .join('\n');

  test.each(Object.entries(IN_KEY).filter(([, [, more]]) => more !== ON_WINDOWS))('%s', (_, [line, more = {}]) => {
    const subject = project(undefined, FILES);
    const [first, second = first] = more.args ?? [['build', 'word']];
    const runs = (text, args) => {
      const { status, stdout, stderr } = subject
        .write({ justfile: justfileOf(text, more) })
        .run(args, { cwd: more.cwd });
      return [status, stdout.startsWith('ran') && !/^(?:skipping|restored) `build`/m.test(stderr)];
    };
    // The run in the middle shows that the recipe is skipped while nothing changes.
    expect([runs('', first), runs('', first), runs(line, second)]).toEqual([
      [0, true],
      [0, false],
      [0, true],
    ]);
  });

  test.each(Object.entries(IN_KEY).filter(([, [, more]]) => more === ON_WINDOWS))(
    '%s, on Windows',
    async (_, [line]) => {
      // The key has the shell that `shellOf` gives, as the row for `set shell` shows.
      const shells = [];
      for (const text of ['', line]) shells.push(shellOf((await compile(text)).settings, {}, 'windows'));
      expect(shells[1]).not.toEqual(shells[0]);
    },
  );
});
