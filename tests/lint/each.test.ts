// `jr:each` in the linter.
import { describe, expect, test } from 'vitest';
import { lint } from '../../src/api/index.js';
import { EACH_JUSTFILE, eachProject } from '../support/each-tools.js';
import { cases, inspected } from '../support/lint.js';

const WORDS = '[metadata("jr:each", "linux", "mac")]\n';
const calling = (words) =>
  `${WORDS}pack os:\n  echo {{os}}\n${WORDS}ship os host:\n  echo {{os}} {{host}}\nlint:\nci:\n  jr ${words}\n`;

test('a workspace and a pattern rule have no findings, even under --strict', async () => {
  expect(await lint(eachProject().dir, { strict: true })).toEqual([]);
});

test('a call may name a package, and a file that is not there yet', async () => {
  const calls = 'ci:\n  just build @shop/app packages/core html docs/new.md\n  jr test packages/ap\n';
  const findings = await lint(eachProject(EACH_JUSTFILE + calls).dir);
  expect(findings.map(({ message, help }) => [message, help])).toEqual([
    ['recipe `test` has no value `packages/ap`', 'did you mean `packages/app`?'],
  ]);
});

test.each([
  '[metadata("jr:each", "a", "b", "jr:needs", "nope")]\nx v:\n',
  '[metadata("jr:each", "none/*")]\nx v:\n[metadata("jr:needs", "x")]\ny: (x "a")\n',
  '[metadata("jr:each", "a")]\nx:\n',
])('an error comes once, on its line: %j', async (text) => {
  const { errors } = await inspected(text);
  expect(errors.map(({ at }) => at.source.position(at.start).line)).toEqual([1]);
});

describe('missing-argument', () => {
  cases('missing-argument', ['pack', 'pack lint', 'pack ship mac web', '«ship» mac', 'pack «ship»'].map(calling));
});

describe('unknown-recipe', () => {
  cases(
    'unknown-recipe',
    [
      'pack linux mac lint',
      "pack '*' lint",
      'pack "{{os()}}" lint',
      'pack «linus»',
      'pack lint «nope»',
      'pack linux mac «nope»',
      'ship -x «nope»',
      'pack nope 2>/dev/null',
    ].map(calling),
  );
});

describe('unquoted-parameter', () => {
  cases('unquoted-parameter', [
    `${WORDS}a os out=(os + '.zip'):\n  zip {{out}} {{os}} {{uppercase(os)}}\n`,
    `${WORDS}a os host:\n  scp {{os}} «{{host}}»\n`,
  ]);
});

describe('unused-parameter', () => {
  cases('unused-parameter', [
    `${WORDS}a «os»:\n  make\n`,
    {
      justfile: '[metadata("jr:each", "app", "jr:needs", "^a")]\na package:\n',
      'package.json': '{"workspaces": ["app"]}',
      'app/package.json': '{}',
    },
  ]);
});

describe('unused-recipe', () => {
  cases('unused-recipe', [
    { justfile: 'mod m\n[metadata("jr:needs", "*::build", "lint-*")]\nci:\nlint-js:\n', 'm.just': 'build:\n' },
    '[metadata("jr:needs", "lint-*")]\nci:\nlint-js:\n«_lint-old»:\n',
  ]);
});
