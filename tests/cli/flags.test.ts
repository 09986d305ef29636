import { expect, test } from 'vitest';
import { splitShellWords } from '../../src/cli/completion/shell-words.js';
import { parseFlags } from '../../src/cli/flags.js';
import { helpText } from '../../src/cli/help.js';
import { manPage } from '../../src/cli/man-page.js';
import { OPTION_NAMES, OPTIONS } from '../../src/cli/option-table.js';
import { pathOf, requestOf } from '../../src/cli/request.js';
import { diagnostic } from '../support/compile.js';

const request = (line, env = {}) => requestOf(parseFlags(line.split(' '), env));

test.each([
  ['-nvvfx a --list', { words: ['a', '--list'], config: { dryRun: true, verbosity: 2 }, search: { justfile: 'x' } }],
  [
    '--set a 1 m::b=2=3 dir/r c=4',
    {
      words: ['r', 'c=4'],
      config: {
        overrides: [
          { path: ['a'], value: '1' },
          { path: ['m', 'b'], value: '2=3' },
        ],
      },
      search: { searchDirectory: 'dir/' },
    },
  ],
  ['-- -x', { words: ['-x'] }],
  ['--list a b -u', { command: 'list', words: ['a', 'b'], list: { unsorted: true } }],
  ['--eval x', { command: 'evaluate', words: ['x'] }],
  ['--shell-arg -a --clear-shell-args --shell-arg -c', { config: { shellArgs: ['-c'] } }],
  ['--no-highlight --highlight', { config: { highlight: true } }],
  ['--justfile-name a,b --justfile-name c', { search: { justfileNames: ['a', 'b', 'c'] } }],
  ['--timeout 1m30s', { config: { timeout: { milliseconds: 90_000 } } }],
  ['--timeout=250ms', { config: { timeout: { milliseconds: 250 } } }],
])('%s', (line, expected) => {
  expect(request(line)).toMatchObject(expected);
});

test('variables fill in for flags that are not given', () => {
  const env = { JUST_COLOR: 'never', JUST_YES: 'true', JUST_QUIET: 'false', JUST_VERBOSE: '2', JUST_JOBS: '9' };
  expect(request('-n --jobs 3', env).config).toMatchObject({
    color: 'never',
    yes: true,
    quiet: false,
    verbosity: 2,
    jobs: 3,
  });
});

test('a flag outranks the variable of its opposite', () => {
  expect(request('--highlight', { JUST_NO_HIGHLIGHT: 'true' }).config.highlight).toBe(true);
});

test.each([['a::b'], ['a b'], ['a', 'b']])('%j is a path', (...words) => {
  expect(pathOf({ words })).toEqual(['a', 'b']);
});

test.each([
  ['--color blue', 'it must be always, auto, or never'],
  ['--set a', 'needs 2 values'],
  ['--shell -x', 'needs a value'],
  ['-u -u', 'more than once'],
  ['--highlight --highlight', 'more than once'],
  ['--yes=true', 'takes no value'],
  ['--list --dump', 'cannot be combined'],
  ['--keep-going --fail-fast', 'cannot be combined'],
  ['--check', 'only has a meaning with --fmt'],
  ['--jobs 0', 'more than zero'],
  ['--timeout 30', 'a number and a unit'],
  ['--timeout 1000h', 'at most 596h'],
  ['a.b=1', 'not a variable'],
])('%s is an error', async (line, message) => {
  expect(await diagnostic(() => request(line))).toContain(message);
});

test('help and the man page have every flag and variable', () => {
  const [help, man] = [helpText(), manPage().replaceAll('\\-', '-')];
  const expected = OPTION_NAMES.filter((name) => !OPTIONS[name].hidden).flatMap((name) =>
    [`--${name}`, OPTIONS[name].env ?? []].flat(),
  );
  expect(expected.filter((text) => !help.includes(text) || !man.includes(text))).toEqual([]);
});

test.each([
  ['jr  a ', ['jr', 'a', '']],
  [`jr "a b" 'c $X' d\\ e "op`, ['jr', 'a b', 'c $X', 'd e', 'op']],
  ['jr ~/f $X/${X} "$NOPE" a~ $(x)', ['jr', '/home/f', 'x/x', '$NOPE', 'a~', '$(x)']],
])('the shell words of %s', (line, words) => {
  expect(splitShellWords(line, { HOME: '/home', X: 'x' })).toEqual(words);
});
