import { expect, test } from 'vitest';
import { parseInvocations } from '../../../src/run/invoke/invocations.js';
import { compile, diagnostic } from '../../support/compile.js';

const JUSTFILE = `set lists
plain a b="d":
rest *words:
alias p := plain
[arg("v", short, flag, multiple), arg("out", long, short), arg("files", max="2")]
opts v out="o" *files:
`;

const parsed = async (line) =>
  (await parseInvocations(await compile(JUSTFILE), line.split(' '))).map(({ recipe, args }) => [recipe.name, ...args]);

test.each([
  [
    'p 1 2 plain 3',
    [
      ['plain', ['1'], ['2']],
      ['plain', ['3'], []],
    ],
  ],
  ['rest -x -- plain', [['rest', ['-x', '--', 'plain']]]],
  ['opts a -vvo=x b', [['opts', ['true', 'true'], ['x'], ['a', 'b']]]],
  ['opts --out -v -- --out -', [['opts', [], ['-v'], ['--out', '-']]]],
])('%s', async (line, invocations) => {
  expect(await parsed(line)).toEqual(invocations);
});

test.each([
  ['plain', 'takes at least 1 positional argument, but is given 0 (usage: jr plain a [b])'],
  ['plian', 'justfile does not contain recipe `plian` (did you mean `plain`?)'],
  ['p 1 2 --list', "jr's own flags go before the first recipe"],
  ['plain::x', '`plain` is a recipe, not a module'],
  ['opts --otu x', 'has no option `--otu` (did you mean `--out`?)'],
  ['opts -ov', 'must come last'],
  ['opts -o', 'needs a value'],
  ['opts -o 1 -o 2', 'more than once'],
  ['opts -v=1', 'takes no value'],
  ['opts a b c', 'takes at most 2, but is given 3 values'],
])('%s is an error', async (line, message) => {
  expect(await diagnostic(() => parsed(line))).toContain(message);
});
