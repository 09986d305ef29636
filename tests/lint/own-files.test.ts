import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { lint } from '../../src/api/index.js';
import { RULES } from '../../src/lint/rule-table.js';
import { project, ROOT } from '../support/project.js';

const page = (path) => readFileSync(join(ROOT, path), 'utf8');

const FIXTURES = readdirSync(join(ROOT, 'fixtures'), { recursive: true })
  .filter((path) => basename(path) === 'justfile')
  .map((path) => join('fixtures', path));
/** The others are modules of these. */
const ROOTS = FIXTURES.filter((path) => !FIXTURES.some((other) => dirname(path).startsWith(join(dirname(other), '/'))));

/** A `just` block starts an example, and `file=` blocks add to it. */
function examplesIn(path) {
  const examples = [];
  for (const { 1: language, 2: file, 3: text } of page(path).matchAll(/^```(\w+)(?: file=(\S+))?\n([^]*?)^```$/gm)) {
    if (file) examples.at(-1).files[file] = text;
    else if (language === 'just') examples.push({ path, number: examples.length + 1, files: { justfile: text } });
  }
  return examples;
}

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];

test("jr's own justfile takes all the advice", async () => {
  expect(await lint(join(ROOT, 'justfile'), { strict: true })).toEqual([]);
});

test.each(ROOTS)('%s passes', async (path) => {
  expect(await lint(join(ROOT, path))).toEqual([]);
});

test.each(PAGES.flatMap(examplesIn))('example $number of $path passes', async ({ files }) => {
  expect(await lint(project(undefined, files).path('justfile'), { unstable: true })).toEqual([]);
});

test('the manual has each rule, as the table describes it', () => {
  const rows = Object.entries(RULES).map(([name, { summary }]) => `| \`${name}\` | ${summary} |`);
  expect(rows.filter((row) => !page('docs/lint.md').includes(row))).toEqual([]);
});
