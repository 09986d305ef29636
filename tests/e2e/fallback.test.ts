import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { failure, ok, project } from '../support/project.js';

const BELOW = { 'a/b/justfile': 'set fallback' };
const RECIPE = 'x:\n  @echo found';

test.each([
  ['two justfiles', { 'a/justfile': RECIPE, 'a/.justfile': RECIPE }, 'more than one justfile'],
  ['two, further up', { 'a/justfile': 'set fallback', justfile: RECIPE, '.justfile': RECIPE }, 'more than one'],
  ['a directory of that name', { 'a/justfile/file': '' }, 'is a directory'],
  ['a syntax error', { 'a/justfile': 'x: [' }, 'justfile:1:4'],
  ['a missing import', { 'a/justfile': "import 'gone'" }, 'gone'],
])('an error on the way up is reported, even with --allow-missing: %s', (_, files, message) => {
  const subject = project(undefined, { ...BELOW, ...files });
  expect(subject.run('x', { cwd: 'a/b' })).toEqual(failure(message));
  expect(subject.run('--allow-missing x', { cwd: 'a/b' })).toEqual(failure(message));
});

test('a dangling link on the way up is an error', () => {
  const subject = project(RECIPE, BELOW);
  symlinkSync('gone', subject.path('a/justfile'));
  expect(subject.run('x', { cwd: 'a/b' })).toEqual(failure('no such file or directory'));
});

test('with no justfile above, the recipe is what is missing', () => {
  const subject = project(undefined, BELOW);
  const ceiling = ['--ceiling', subject.dir];
  expect(subject.run([...ceiling, 'x'], { cwd: 'a/b' })).toEqual(failure('justfile does not contain recipe `x`'));
  expect(subject.run([...ceiling, '--allow-missing', 'x'], { cwd: 'a/b' })).toEqual(ok(''));
});
