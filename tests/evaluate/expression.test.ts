import { expect, test } from 'vitest';
import { diagnostic, valueOf } from '../support/compile.js';

test.each([
  ['"a" + "b" / "c"', ['ab/c']],
  ['/ "a" / "/b"', ['/a//b']],
  ['if "a" == "b" { "1" } else if "ab" =~ "^a" { "2" } else { error("no") }', ['2']],
  ['assert("a" != "b")', ['']],
  ["f'''\n  a{{ 'b' }}\n  {{{{\n'''", ['ab\n{{\n']],
  ['`printf "a\\r\\n"` + shell("printf $1", "b")', ['ab']],
  ['path_exists("/no/such")', ['false']],
])('%s', async (expression, value) => {
  expect(await valueOf(expression)).toEqual(value);
});

test.each([
  ['["a", ["b", []]] ++ "c"', ['a', 'b', 'c']],
  ['"src" / ["a", "b"] + [".c", ".h"]', ['src/a.c', 'src/b.h']],
  ['[] + []', []],
  ['[] || "" && "z"', ['z']],
  ['!"" || ("a" == "a")', ['true']],
  ['if [] { "a" }', []],
  ['["a", "b"] =~ ["x", "b"]', ['true']],
  ['path_exists("/no/such")', []],
  ['prepend("-", ["a b", "c"])', ['-a b', '-c']],
  ['twice(["a", "b"])', ['aa', 'bb']],
])('with lists: %s', async (expression, value) => {
  expect(await valueOf(expression, 'set lists\ntwice(x) := x + x')).toEqual(value);
});

test.each([
  ['["a", "b"] + ["c", "d", "e"]', '2:22 `+` cannot pair up lists of different lengths'],
  ['"a" / []', '2:15 `/` cannot pair up an empty list'],
  ['uppercase(["a", "b"])', '2:11 the list ["a", "b"] is used as an argument of `uppercase()`'],
  ['assert("a" == "b")', '2:11 assertion failed: `"a" == "b"`'],
  ['join([], error("later"))', '2:11 the list [] is used as an argument of `join()`'],
  ['`exit 3`', '2:11 backtick failed with exit code 3'],
  ['`printf "a\\377"`', 'not UTF-8: 1 invalid byte at offset 1'],
])('%s is an error', async (expression, message) => {
  expect(await diagnostic(() => valueOf(expression, 'set lists'))).toContain(message);
});
