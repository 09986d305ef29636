import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PAGES, withTables } from '../../scripts/manual-tables.js';
import { CONSTANTS } from '../../src/builtins/constants.js';
import { BUILTINS } from '../../src/builtins/table.js';
import { ATTRIBUTE_ENTRIES, KEY_ENTRIES } from '../../src/reference/attributes.js';
import { CONSTANT_ENTRIES, FUNCTION_ENTRIES } from '../../src/reference/functions.js';
import { SETTING_ENTRIES } from '../../src/reference/settings.js';
import { ATTRIBUTES } from '../../src/syntax/attribute-table.js';
import { SETTINGS } from '../../src/syntax/setting-table.js';
import { ROOT } from '../support/project.js';

test.each([
  ['function', FUNCTION_ENTRIES, Object.keys(BUILTINS)],
  ['constant', CONSTANT_ENTRIES, [...CONSTANTS.keys()]],
  ['setting', SETTING_ENTRIES, Object.keys(SETTINGS)],
  ['attribute', ATTRIBUTE_ENTRIES, Object.keys(ATTRIBUTES)],
  ['key of [arg]', KEY_ENTRIES.arg, Object.keys(ATTRIBUTES.arg.keys)],
  ['key of [cache]', KEY_ENTRIES.cache, Object.keys(ATTRIBUTES.cache.keys)],
])('every %s is described once', (_, entries, names) => {
  expect(entries.map(({ name }) => name).sort()).toEqual(names.toSorted());
});

test("a function's forms show how many arguments it takes", () => {
  const shown = FUNCTION_ENTRIES.map(({ name, forms }) => {
    const counts = forms.map((form) =>
      form.includes('…') ? Infinity : (form.slice(name.length).match(/\w+/g)?.length ?? 0),
    );
    return [name, Math.max(...counts)];
  });
  expect(Object.fromEntries(shown)).toEqual(
    Object.fromEntries(Object.entries(BUILTINS).map(([name, { max }]) => [name, max])),
  );
});

test.each(Object.keys(PAGES))('%s has the tables that `tsx scripts/manual-tables.ts --write` gives it', (name) => {
  const page = readFileSync(join(ROOT, name), 'utf8');
  expect(page).toBe(withTables(page, PAGES[name]));
});
