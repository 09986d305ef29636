import { describe, expect, test } from 'vitest';
import { allowFixes } from '../../src/lint/allow.js';
import { lintInspection } from '../../src/lint/lint.js';
import { applied, body, cases, described, findingsIn, inspected } from '../support/lint.js';

const LOST = body('cd sub', 'make');

describe('turning rules off', () => {
  cases('lost-state', [
    `[metadata("jr:allow", "bashism", "lost-state")]\n${LOST}b:\n  «cd sub»\n  make\n`,
    `[metadata("jr:allow", "bashism")]\n${body('«cd sub»', 'make')}`,
    `${LOST}\n# jr:allow bashism, lost-state -- it is fine\n`,
    body('# jr:allow lost-state', '«cd sub»', 'make'),
    { justfile: "# jr:allow lost-state\nimport 'i.just'\n", 'i.just': body('«cd sub»', 'make') },
  ]);
  cases('long-doc-comment', ['# One\n# Two\n[metadata("jr:allow", "long-doc-comment")]\na:\n']);
  cases('unknown-rule', [
    '# jr:allow «lost-stat» SC2086 shellcheck -- some reason\n\n[metadata("jr:allow", "«nope»")]\na:\n',
    '# jr:allowed or not\n# see jr:allow in the manual\n',
  ]);

  test.each([`# Doc\n${LOST}`, `#!/usr/bin/env jr\n# Doc\n[no-cd]\n${LOST}`.replaceAll('\n', '\r\n')])(
    'the offered edits do it, and keep the doc comment: %j',
    async (text) => {
      const inspection = await inspected(text);
      const fixes = allowFixes(inspection, lintInspection(inspection)[0]);
      expect(fixes).toHaveLength(2);
      for (const fix of fixes) {
        expect(await findingsIn(applied(text, fix), { strict: true })).toEqual([]);
        expect((await inspected(applied(text, fix))).root.recipes.get('a').doc).toBe('Doc');
      }
    },
  );
});

describe('fixes', () => {
  test.each([
    [LOST, body('cd sub && \\', 'make')],
    [`build:\n${body('just biuld')}`, `build:\n${body('just build')}`],
    [`x := "1"\n${body('echo "😀${x}"')}`, `x := "1"\n${body('echo "😀{{x}}"')}`],
    [`X := "1"\n${body('@echo {{{{ \\', '  $(X)')}`, `X := "1"\n${body('@echo {{{{ \\', '  {{X}}')}`],
    ['# Doc\r\na $x:\r\n  echo $1\r\n', '# Doc\r\n[positional-arguments]\r\na $x:\r\n  echo $1\r\n'],
    [body('source ./x && [ a = b ]'), body('. ./x && [ a = b ]')],
    [body('[ a == b ]'), body('[ a = b ]')],
    [
      'a file:\n  echo {{file}}\n  ls x/{{ file }} "{{file}}"\n',
      'a file:\n  echo {{quote(file)}}\n  ls x/{{ quote(file) }} "{{file}}"\n',
    ],
    [body('x', '@cd sub', '@a', '', 'b \\', '  c'), body('x', '@cd sub && \\', 'a && \\', 'b \\', '  c')],
    [
      body('cd sub;', 'a; b', '-c', 'd || e', 'f &'),
      body('cd sub && \\', '{ a; b; } && \\', '{ c || true; } && \\', '{ d || e; } && \\', '{ f & }'),
    ],
    [
      body('cd sub # why', '# then', 'a {{"x"}}', '# end'),
      body('# why', '# then', 'cd sub && \\', 'a {{"x"}}', '# end'),
    ],
    ['a:\r\n\tcd sub\r\n\t# c\r\n\ta\r\n', 'a:\r\n\t# c\r\n\tcd sub && \\\r\n\ta\r\n'],
    [body('#!/bin/sh', 'a', 'b'), body('#!/bin/sh', 'set -e', 'a', 'b')],
    ['# jr:allow bashsim\n', '# jr:allow bashism\n'],
  ])('%j', async (before, after) => {
    const [finding] = await findingsIn(before, { strict: true });
    expect(applied(before, finding.fix)).toBe(after);
    expect(await findingsIn(after, { strict: true })).toEqual([]);
  });

  test.each([
    `set guards\n${body('cd sub', '?a', 'b')}`,
    body('cd sub', 'a \\', '', 'b'),
    'a file:\n  echo {{"-o " + file}}\n',
  ])('none is offered where the meaning could change: %j', async (text) => {
    expect((await findingsIn(text, { strict: true })).map(({ fix }) => fix)).toEqual([undefined]);
  });
});

describe('beside errors', () => {
  test.each([
    ['a broken recipe', `build x=:\n${body('just build')}`],
    ['a broken shell', `set shell := ['nu' '-c']\n${LOST}`],
    ['a broken setting', `set export := 1\nx := "1"\n${body('echo $x')}`],
    ['a missing import', `import 'gone.just'\nx := "1"\nz:\n_p:\n${body('just y', 'echo $1')}`],
    ['a broken user', 'x := "1"\nz:\n_p:\nb: _p (\n  echo {{x}}\n'],
    ['a bad key', '[metadata("jr:outputs", "x", "jr:inptus", "y")]\na:\n'],
  ])('no finding follows from %s', async (_, text) => {
    const inspection = await inspected(text);
    expect(inspection.errors).toHaveLength(1);
    expect(described(lintInspection(inspection, { strict: true }))).toEqual([]);
  });

  test('the rest of the file is still checked', async () => {
    expect(described(lintInspection(await inspected(`x := \n${LOST}b: gone\n`)))).toEqual(['lost-state cd sub']);
  });
});

test('a file that two modules import is reported once', async () => {
  const files = { justfile: "import 'i.just'\nmod m\n", 'm.just': "import 'i.just'\n", 'i.just': LOST };
  expect(described(await findingsIn(files))).toEqual(['lost-state cd sub']);
});

test('a long line beside a finding costs no more than its length', async () => {
  const text = `v := "1"\nx := "${'='.repeat(200_000)}"\n${body('echo $v')}`;
  expect(described(await findingsIn(text))).toEqual(['unexported-variable $v']);
});

test.each([
  ['nesting', body(`echo ${'$('.repeat(600)}a${')'.repeat(600)}`)],
  ['arithmetic', body(`echo $((${'1+'.repeat(20_000)}1))`)],
])('deep %s in shell text is passed over', async (_, text) => {
  expect(await findingsIn(text, { strict: true })).toEqual([]);
});
