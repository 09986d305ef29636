import { expect, test } from 'vitest';
import { diagnostic, parseText } from '../support/compile.js';

test.each([
  ['set := "a"', 'assignment'],
  ['set:', 'recipe'],
  ['set quiet', 'setting'],
  ['set a b:', 'recipe'],
  ['mod a', 'module'],
  ['mod a:', 'recipe'],
  ['import x"a"', 'import'],
  ['import:', 'recipe'],
  ['alias a := b', 'alias'],
  ['alias a:', 'recipe'],
  ['unexport a', 'unexport'],
  ['f(a) := a', 'function'],
  ['a = "b:c"', 'assignment'],
  ['export a=`b`', 'assignment'],
  ['alias a = m::b', 'alias'],
  ["export a='b':", 'recipe'],
  ["alias a='b': c", 'recipe'],
])('%j is %s', (text, kind) => {
  expect(parseText(text).items.map((item) => item.kind)).toEqual([kind]);
});

test.each([
  ['"a\\tb\\u{1F916}\\\nc"', 'a\tb🤖c'],
  ["'a\\tb'", 'a\\tb'],
  ["'''\n  a\n\n    b\n  '''", 'a\n\n  b\n'],
  ['"""\r\n  a\r\n\r\n  b"""', 'a\r\n\r\nb'],
  ["x'$$${JR_TEST_UNSET:-d} ~'", '$d ~'],
])('the string %s', (literal, value) => {
  expect(parseText(`x := ${literal}`).items[0].value.value).toBe(value);
});

test.each([
  ['# doc\na:', 'doc'],
  ['# doc\n[private]\na:', 'doc'],
  ['# no\n\na:', undefined],
  ['#!/usr/bin/env just\na:', undefined],
  ['x := "" # no\na:', undefined],
  ['# no\n[doc]\na:', undefined],
])('the doc comment in %j', (text, doc) => {
  expect(parseText(text).items.at(-1).docComment).toBe(doc);
});

test.each([
  ['a b', "1:4 expected a parameter or ':'"],
  ['[private]\n', '1:11 expected a recipe'],
  ['[private]\n\na:', '1:1 this attribute belongs to nothing'],
  ['[privat]\na:', '1:2 there is no attribute `privat` (did you mean `private`?)'],
  ['[private]\n[private]\na:', '2:2 attribute `private` is given twice'],
  ['[no-cd]\nx := ""', '2:1 assignment `x` cannot have the attribute `no-cd`'],
  ['[arg("x", long)]\na:', '1:6 this attribute is for `x`'],
  ['[arg("x", long="y"), arg("y", long)]\na x y:', 'two options named `--y`'],
  ['set import', "1:11 expected ':='"],
  ['set quite', '1:5 there is no setting `quite` (did you mean `quiet`?)'],
  ['set minimum-version := "2.0.0"\nnew syntax', '1:24 this justfile needs just 2.0.0'],
  ['x := "\\q"', '1:6 `\\q` is not an escape sequence'],
  ['x := "\\u{D800}"', 'is not a character'],
  ['a *b c:', '1:6 parameter `c` comes after a variadic'],
])('%j is an error', async (text, message) => {
  expect(await diagnostic(() => parseText(text))).toContain(message);
});

test.each([
  ["a:\n  docker ps --format '{{.Names}}'", '{{{{'],
  ["a:\n  docker inspect -f '{{json .State}}'", '{{{{'],
  ["a:\n  echo '{{ range $i := x }}'", '{{{{'],
  ["a:\n  echo '${{ github.ref }}'", '{{{{'],
  ["a:\n  echo '{{'", '{{{{'],
  ['lint(branch="main"):', 'write `lint branch="main":`'],
  ['lint(a, b = "x,y"):', 'write `lint a b="x,y":`'],
  ['lint():', 'write `lint:`'],
  ['@lint(a):', 'write `@lint a:`'],
  ['a:\n\u00A0\u00A0b', 'no-break space (U+00A0) (this often comes from pasting; replace it with an ordinary space)'],
  ['x := “a”', 'replace curly quotes with straight ones'],
  ['a x=‘b’:', 'replace curly quotes with straight ones'],
  ['a\u200B:', 'invisible character'],
  ['.PHONY: build', '`.PHONY` belongs to make'],
  ['CC ?= gcc', "make's `?=`"],
  ['set shell = ["bash"]', 'settings take `:=`'],
  ['port := 8080', 'put it in quotes'],
])('%j names the fix', async (text, help) => {
  expect(await diagnostic(() => parseText(text))).toContain(help);
});
