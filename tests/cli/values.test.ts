import { expect, test } from 'vitest';
import { splitValues } from '../../src/cli/picker/arguments.js';
import { choicesOf } from '../../src/model/choices.js';

test.each([
  ['dev|prod', ['dev', 'prod'], true],
  ['^(?:a-b|c d)$', ['a-b', 'c d'], true],
  ['(x)', ['x'], true],
  ['v1\\.2|v1.3|a\\|b', ['v1.2', 'v1.3', 'a|b'], true],
  ['all|\\d+', ['all'], false],
  ['a|', ['a'], false],
  ['[a|b|c]', [], false],
  ['x(a|b|c)y|z', ['z'], false],
  ['(a|b)-(c|d|e)', [], false],
  ['((a)|b|c)d', [], false],
  ['...', [], false],
  ['.*', [], false],
])('the pattern %s lists %j', (pattern, values, isComplete) => {
  expect(choicesOf({ patterns: [pattern] })).toEqual({ values, isComplete });
  expect(values.filter((value) => !new RegExp(`^(?:${pattern})$`).test(value))).toEqual([]);
});

test.each([
  ["it's two words", ["it's", 'two', 'words']],
  ["it's Bob's", ["it's", "Bob's"]],
  [` "it's two"  'a "b"' `, ["it's two", 'a "b"']],
  ["'it's one'", ["it's one"]],
  ['--name="a b" ""', ['--name=a b', '']],
  ['"open C:\\temp $HOME ~', ['"open', 'C:\\temp', '$HOME', '~']],
])('the picker reads %s', (typed, values) => {
  expect(splitValues(typed)).toEqual(values);
});
