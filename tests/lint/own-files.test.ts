import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { lint } from '../../src/api/index.js';
import { RULES } from '../../src/lint/rule-table.js';
import { examplesIn, page, PAGES } from '../support/manual.js';
import { project, ROOT } from '../support/project.js';

const FIXTURES = readdirSync(join(ROOT, 'fixtures'), { recursive: true })
  .filter((path) => basename(path) === 'justfile')
  .map((path) => join('fixtures', path));
/** The others are modules of these. */
const ROOTS = FIXTURES.filter((path) => !FIXTURES.some((other) => dirname(path).startsWith(join(dirname(other), '/'))));

test("jr's own justfile takes all the advice", async () => {
  expect(await lint(join(ROOT, 'justfile'), { strict: true })).toEqual([]);
});

test.each(ROOTS)('%s passes', async (path) => {
  expect(await lint(join(ROOT, path))).toEqual([]);
});

// The guide to the linter shows mistakes on purpose.
const EXAMPLES = PAGES.filter((path) => path !== 'docs/guides/editors.md').flatMap(examplesIn);

test.each(EXAMPLES)('the example at $place passes', async ({ files }) => {
  expect(await lint(project(undefined, files).path('justfile'), { unstable: true })).toEqual([]);
});

test('the manual has each rule, as the table describes it', () => {
  const rows = Object.entries(RULES).map(([name, { summary }]) => `| \`${name}\` | ${summary} |`);
  expect(rows.filter((row) => !page('docs/reference/lint-rules.md').includes(row))).toEqual([]);
});
