import { expect, test } from 'vitest';
import { GENERAL_FIX } from '../../src/lint/error-help.js';
import { reportOn } from '../../src/lint/report.js';
import { inspected } from '../support/lint.js';

async function helpIn(text) {
  const [{ help }] = await reportOn(await inspected(text), {});
  return help.join('\n');
}

// The fixes are found by the words of each message, so this notices when a message is reworded.
test.each([
  ["import 'justfile'", '`import` or `mod`'],
  ["set minimum-version := '99.0.0'", 'upgrade'],
  [`x := ${'('.repeat(300)}`, 'smaller'],
  ['x := unheard', 'define it'],
  ['first: unheard', 'add the recipe'],
  ['alias first := unheard', 'add the recipe'],
  ['x := zzzzzzzz()', 'define the function'],
  ['set zzzzzzzz', 'correct the name'],
  ['[zzzzzzzz]\na:', 'correct the name'],
  ['a: a', 'circle'],
  ['x := x', 'circle'],
  ['a x x:', 'rename'],
  ['a:\nalias a := a', 'rename'],
  ['[private]\n[private]\na:', 'one of the two'],
  ['[default]\na:\n[default]\nb:', 'one of the two'],
  ["x := ''\nunexport x", 'one of the two'],
  ['set lists\na x y:\nb: *(a *[] *[])', 'remove the others'],
  ['a x:\nb: a', '(recipe "argument")'],
  ["x := os('a')", 'add or remove arguments'],
  ['[group]\na:', 'add or remove arguments'],
  ["a x='1' y:", 'give it a default'],
  ['a *x y:', 'to the end'],
  ["set lists\n[arg('x', long, flag)]\na x='1':", 'remove the default'],
  ["[arg('x')]\na:", 'add the parameter'],
  ["set lists\n[arg('x', min='1')]\na x:", 'add `multiple`'],
  ["[arg('x', long='--x')]\na x:", 'bare name'],
  ["[arg(long, 'x')]\na x:", 'to the front'],
  ["[no-cd]\nx := ''", 'remove the attribute'],
  ['[group(x)]\na:', 'plain quotes'],
  ["[arg('x', pattern='(')]\na x:", 'meant as text'],
  ["x := 'a", 'closing mark'],
  ['x := )', 'opening bracket'],
  ['x := (]', 'its own kind'],
  ['x := ^', 'remove it'],
  ['x := ', 'a string in quotes'],
  ['make all', '`name:`'],
  ["'make'", 'left margin'],
  ["x := 'a' 'b'", 'line of its own'],
  ["x := if 'a' == 'b'", 'what is expected'],
  ["set minimum-version := 'x'", GENERAL_FIX],
])('%j gets the fix %j', async (text, fix) => {
  expect(await helpIn(`${text}\n`)).toContain(fix);
});

test("an error's own help stands", async () => {
  expect(await helpIn('build:\nall: biuld\n')).toBe('did you mean `build`?');
});

test('an open quote that is noticed far below is pointed out', async () => {
  expect(await helpIn("x := 'a\n\nbuild:\n  echo 'b c'\n")).toMatch(/^the cause seems to be on line 1: /);
});
