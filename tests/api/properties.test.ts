import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { format, lint, load, parse } from '../../src/api/index.js';
import { JrError } from '../../src/diagnostics/error.js';
import { lintInspection } from '../../src/lint/lint.js';
import { loadJustfiles } from '../../src/load/justfile.js';
import { applied, inspected } from '../support/lint.js';
import { project } from '../support/project.js';
import { anyText } from '../support/texts.js';

const RUNS = { seed: 13, numRuns: 300 };

const SHELL_PIECES = [
  ...'cd x|just a|just b|if |then |fi|for x in a|do |done|[[ |]]|source ./x|x=|export |set |cat <<E|E|{a,b}|!(|f()'.split(
    '|',
  ),
  ...'$v|${v}|$(v)|$1|"$@"|$((|))|$(|${|{{v}}|{{p}}|{{{{|"|\'|`|(|)|{|}|;|&&|&>|#|@|-|\\|😀| | | '.split('|'),
  '|',
];
const shellLine = fc
  .array(fc.constantFrom(...SHELL_PIECES), { maxLength: 8 })
  .map((pieces) => pieces.join('').trimStart());
const withShellSoup = fc
  .tuple(
    fc.constantFrom('', '', '#!/bin/sh', '#!/bin/bash'),
    fc.array(shellLine, { maxLength: 5 }),
    fc.constantFrom('\n', '\r\n'),
  )
  .map(([first, lines, end]) => ['v := "1"', 'a p:', ...[first, ...lines].map((line) => `  ${line}`), ''].join(end));
const texts = fc.oneof(anyText, withShellSoup);

function expectPlain(value) {
  expect(JSON.parse(JSON.stringify(value))).toStrictEqual(value);
}

function expectNested(node, outer) {
  if (node === null || typeof node !== 'object') return;
  const { start, end } = node.range ?? outer;
  expect(outer.start.offset <= start.offset && start.offset <= end.offset && end.offset <= outer.end.offset).toBe(true);
  for (const [key, child] of Object.entries(node)) if (!/range$/i.test(key)) expectNested(child, { start, end });
}

async function errorOfRun(path, directory) {
  try {
    await loadJustfiles({ justfile: path, workingDirectory: directory }, { overrides: [], unstable: false });
    return undefined;
  } catch (error) {
    if (!(error instanceof JrError)) throw error;
    const { line, column } = error.at?.source.position(error.at.start) ?? {};
    return { message: error.message, ...(error.at && { file: error.at.source.path, line, column }) };
  }
}

test('any text gives a plain tree, in which each range lies within its parent', () => {
  fc.assert(
    fc.property(texts, (text) => {
      const result = parse(text);
      expectPlain(result);
      expectNested(result.tree, result.tree.range);
    }),
    RUNS,
  );
});

test('any text is formatted into text that parses, or else left alone', () => {
  fc.assert(
    fc.property(texts, (text) => {
      const formatted = format(text);
      return parse(text).diagnostics.length > 0 ? formatted === text : parse(formatted).diagnostics.length === 0;
    }),
    RUNS,
  );
});

test('the first error of any text is the one that a run reports', async () => {
  const subject = project();
  const path = subject.path('justfile');
  await fc.assert(
    fc.asyncProperty(texts, async (text) => {
      writeFileSync(path, text);
      const expected = await errorOfRun(path, subject.dir);
      const [justfile, findings] = [await load(path), await lint(path)];
      expectPlain([justfile, findings]);
      expect(findings.filter(({ help }) => help === '')).toEqual([]);
      expect(findings.filter(({ severity }) => severity === 'error')).toEqual(justfile.diagnostics);
      expect(justfile.diagnostics.slice(0, 1)).toMatchObject(expected ? [expected] : []);
      const syntaxErrors = parse(text).diagnostics.slice(0, 1);
      expect(justfile.diagnostics.slice(0, syntaxErrors.length)).toMatchObject(syntaxErrors);
    }),
    RUNS,
  );
});

test('each finding lies in its file, and no fix breaks a justfile', async () => {
  await fc.assert(
    fc.asyncProperty(texts, async (text) => {
      const inspection = await inspected(text);
      for (const { at, fix } of lintInspection(inspection, { strict: true })) {
        expect(0 <= at.start && at.start < at.end && at.end <= at.source.text.length).toBe(true);
        const errors = fix && inspection.errors.length === 0 ? (await inspected(applied(text, fix))).errors : [];
        expect(errors).toEqual([]);
      }
    }),
    RUNS,
  );
});
