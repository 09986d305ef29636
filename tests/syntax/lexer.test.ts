import { expect, test } from 'vitest';
import { tokenize } from '../../src/syntax/lexer.js';
import { diagnostic, source } from '../support/compile.js';

test.each([
  ['x := a ++ "b" # c\n', 'name := name ++ string comment eol'],
  ['a b=`c`: d::e && f', 'name name = backtick : name :: name && name'],
  ['a:\n  b {{ c }} d\n\n  e\nf:', 'name : eol indent text {{ name }} text eol eol text eol dedent name :'],
  ['a:\r\n  {{{{b}}\r\n', 'name : eol indent text eol dedent'],
  [
    'a:\n  {{ if b == c { d } else {\n e }}}',
    'name : eol indent {{ name name == name { name } name { name } }} dedent',
  ],
  ['x := (\n  a,\n)', 'name := ( name , )'],
  ['a: \\\n  b', 'name : name'],
  [
    "f'a{{ b }}c{{ f'{{ d }}' }}e'",
    'name format-start name format-middle name format-start name format-end format-end',
  ],
  ["f '{{ a }}' f'{{{{'", 'name string name string'],
  ['"a\\"b" """a"b"""', 'string string'],
])('%j', (text, kinds) => {
  expect(
    tokenize(source(text))
      .map(({ kind }) => kind)
      .join(' '),
  ).toBe(`${kinds} eof`);
});

test.each([
  ['x := "a', '1:6 this string is never closed'],
  ['a:\n  b {{ c', '2:5 this `{{` is never closed'],
  ['a:\n  b\n\tc', '3:1 this line is indented with `␉`, but the lines above with `␠␠`'],
  ['a:\n \tb', '2:1 this indentation mixes tabs and spaces'],
  ['x := (\n]', '2:1 `]` does not match the `(` on line 1'],
  ['a: b & c', '1:7 expected a second `&`'],
  ['x := "é" ü', "1:11 unexpected character 'ü' (U+00FC)"],
])('%j is an error', async (text, start) => {
  expect(await diagnostic(() => tokenize(source(text)))).toContain(start);
});
