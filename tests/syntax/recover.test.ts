import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateProject } from '../../scripts/compare/generate.js';
import { lineOf, textOf } from '../../src/diagnostics/source.js';
import { printExpression } from '../../src/syntax/print-expression.js';
import { parseLeniently } from '../../src/syntax/recover.js';
import { diagnostic, parseText, source } from '../support/compile.js';
import { anyText } from '../support/texts.js';

function namesOf(items) {
  return items.filter(({ name }) => name).map(({ name }) => name.text);
}

function recovered(text) {
  const { ast, errors } = parseLeniently(source(text));
  return { lines: errors.map(({ at }) => lineOf(at)), whole: namesOf(ast.items), broken: namesOf(ast.broken) };
}

test.each([
  ['assignments', 'a :=\nb := 1\nc := "c"\n', [2, 1], ['c'], ['a', 'b']],
  ['headers', 'a b c\n  echo\n\nd: (\n  echo\ne:\n  echo\n', [1, 4], ['e'], ['d']],
  ['an open string', 'a := "x\nb := "y"\nc:\n  echo\n', [2], ['b', 'c'], ['a']],
  ['an open indented string', "a := '''\n  x\nb := '''\n  y\n'''\n", [5], ['b'], ['a']],
  ['an open bracket', 'a := env("X"\nb:\n  echo $%\nc:\n', [3], ['b', 'c'], ['a']],
  ['an open interpolation', 'a:\n  echo {{ x\nb:\n  echo {{ y }}\n', [2], ['b'], ['a']],
  ['a string that holds items', "a := '''\nb:\nc := 1\n''' +\nd:\n", [4], ['d'], ['a']],
  ['a bracket over lines', 'a := if x == {\n"y"\n} else {\n"z"\n}\nb:\n', [1], ['b'], ['a']],
  ['two open strings', 'a := "x\nb := "y"\nc := \'z\nd := \'w\'\n', [2, 3], ['b', 'd'], ['a', 'c']],
  ['an attribute', '[nope]\n[private]\na:\n  echo\nb:\n', [1], ['b'], ['a']],
  ['an attribute apart from its item', '[linux]\n\na:\nb:\n', [1], ['b'], ['a']],
  ['a here-document', 'a:\n  cat <<EOF\nsome text.\nmore text.\nEOF\n\nb:\n', [3], ['a', 'b'], []],
  ['indentation', 'a:\n  x\n\ty\n z\nb:\n', [3], ['b'], ['a']],
  ['CRLF and a byte order mark', '\uFEFFa :=\r\nb:\r\n  x\r\nc := +\r\n', [1, 4], ['b'], ['a', 'c']],
])('the parser goes on after an error in %s', (_, text, lines, whole, broken) => {
  expect(recovered(text)).toEqual({ lines, whole, broken });
});

test('comments around a broken item are kept', () => {
  const { items } = parseLeniently(source('# one\na := (\n# two\nb:\n')).ast;
  expect(items.map((item) => item.text ?? item.docComment)).toEqual(['# one', 'two']);
});

test('an item spans its attributes and body, and no comment', () => {
  const { items } = parseText('# doc\n[private]\na: # x\n  b\n\nc := (\n"d") # y\ne: # z\n');
  expect(items.map(({ span }) => textOf(span))).toEqual(['[private]\na: # x\n  b', 'c := (\n"d")', 'e:']);
});

test('any text gives a tree, and first the error that stops a plain parse', async () => {
  const property = fc.asyncProperty(anyText, async (text) => {
    const { errors } = parseLeniently(source(text));
    if (errors.length === 0) return void parseText(text);
    expect(await diagnostic(() => Promise.reject(errors[0]))).toBe(await diagnostic(() => parseText(text)));
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});

test('an error at the end leaves every item before it as it was', () => {
  const describe = (item) => [
    item.kind,
    textOf(item.span),
    item.docComment,
    item.value?.kind && printExpression(item.value),
  ];
  const property = fc.property(fc.nat(), (seed) => {
    const text = generateProject(seed, false).files.justfile;
    const before = parseLeniently(source(text));
    fc.pre(before.errors.length === 0);
    const after = parseLeniently(source(`${text}\n\n%\n`));
    expect(after.errors).toHaveLength(1);
    expect(after.ast.items.map(describe)).toEqual(before.ast.items.map(describe));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('thousands of open brackets end in bounded work', () => {
  const { errors } = parseLeniently(source(`a := (${' '.repeat(200)}\n`.repeat(2000)));
  expect(errors.length).toBeGreaterThan(5);
  expect(errors.length).toBeLessThan(100);
});
