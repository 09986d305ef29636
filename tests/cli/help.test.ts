import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EXTENSION_KEYS } from '../../src/analyze/extension-table.js';
import { helpText } from '../../src/cli/help.js';
import { manPage } from '../../src/cli/man-page.js';
import { OPTION_NAMES, OPTIONS } from '../../src/cli/option-table.js';
import { ROOT } from '../support/project.js';

test("help lists jr's additions, and only those, under headings that say so", () => {
  const added = helpText()
    .split('\n\n')
    .filter((section) => /^.* that jr adds:\n/.test(section))
    .flatMap((section) => Array.from(section.matchAll(/^ {2}(?:-\w, )?--([\w-]+)/gm), ([, name]) => name));
  expect(added.sort()).toEqual(OPTION_NAMES.filter((name) => OPTIONS[name].addition && !OPTIONS[name].hidden).sort());
  expect(added).toEqual(expect.arrayContaining(['lint', 'lsp', 'tree']));
});

test.each([
  ['help', helpText],
  ['the man page', manPage],
])('%s names every key, wildcard and variable', (_, text) => {
  const ofTheCache = readFileSync(join(ROOT, 'src/cache/store/settings.ts'), 'utf8').match(/JR_CACHE_\w+/g);
  const names = [...Object.keys(EXTENSION_KEYS), '*::test', '**::test', 'JR_OUTPUT', ...ofTheCache];
  const plain = text().replaceAll('\\-', '-');
  expect([ofTheCache.length > 5, names.filter((name) => !plain.includes(name))]).toEqual([true, []]);
});
