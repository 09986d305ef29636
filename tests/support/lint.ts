import { relative, resolve, sep } from 'node:path';
import { expect, test } from 'vitest';
import { textOf } from '../../src/diagnostics/source.js';
import { lintInspection } from '../../src/lint/lint.js';
import { inspect } from '../../src/load/inspect.js';

export const DIRECTORY = resolve('/no-such-project');

/** Loads a justfile, or a map of files with a `justfile` among them, without a disk. */
export function inspected(project, root = 'justfile') {
  const files = typeof project === 'string' ? { [root]: project } : project;
  const readFile = (path) => files[relative(DIRECTORY, path).replaceAll(sep, '/')];
  return inspect(resolve(DIRECTORY, root), { readFile, unstable: true });
}

/** The findings in a project that compiles. */
export async function findingsIn(project, { strict = false, root = 'justfile' } = {}) {
  const inspection = await inspected(project, root);
  expect(inspection.errors.map(({ message }) => message)).toEqual([]);
  return lintInspection(inspection, { strict });
}

export function described(findings) {
  return findings.map(({ rule, at }) => `${rule} ${textOf(at)}`);
}

export function applied(text, { edits }) {
  return edits.reduceRight(
    (result, edit) => result.slice(0, edit.at.start) + edit.text + result.slice(edit.at.end),
    text,
  );
}

/** A recipe called `a` with these lines. */
export function body(...lines) {
  return `a:\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

/** In each project, the rule must report just what stands between « and ». */
export function cases(rule, projects) {
  const unmarked = (text) => text.replace(/[«»]/g, '');
  test.each(projects.map((project) => [JSON.stringify(project), project]))('%s', async (_, project) => {
    const files = typeof project === 'string' ? { justfile: project } : project;
    const expected = Object.entries(files).flatMap(([name, text]) =>
      Array.from(
        text.matchAll(/«([^»]*)»/g),
        (mark) => `${name}:${unmarked(text.slice(0, mark.index)).length} ${mark[1]}`,
      ),
    );
    const plain = Object.fromEntries(Object.entries(files).map(([name, text]) => [name, unmarked(text)]));
    const found = (await findingsIn(plain, { strict: true })).filter((finding) => finding.rule === rule);
    expect(found.map(({ at }) => `${at.source.label.replaceAll(sep, '/')}:${at.start} ${textOf(at)}`)).toEqual(
      expected,
    );
  });
}
