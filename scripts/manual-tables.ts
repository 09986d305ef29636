// Writes the tables that `--help` and hover use into the manual, each over the first table below its heading.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXTENSION_KEYS } from '../src/analyze/extension-table.js';
import { ATTRIBUTE_ENTRIES, KEY_ENTRIES } from '../src/reference/attributes.js';
import type { Entry } from '../src/reference/entry.js';
import { CONSTANT_ENTRIES, FUNCTION_TOPICS } from '../src/reference/functions.js';
import { SETTING_ENTRIES } from '../src/reference/settings.js';

type Tables = Readonly<Record<string, readonly Entry[]>>;

function extensionEntries(): Entry[] {
  return Object.entries(EXTENSION_KEYS).map(([name, { example, description, needs }]) => ({
    name,
    forms: [[name, ...example].map((value) => `"${value}"`).join(', ')],
    description: needs.length > 0 ? `${description} It needs \`${needs.join('` and `')}\`.` : description,
  }));
}

export const PAGES: Readonly<Record<string, Tables>> = {
  'docs/reference/keys.md': { 'All keys': extensionEntries() },
  'docs/reference/functions.md': { ...FUNCTION_TOPICS, Constants: CONSTANT_ENTRIES },
  'docs/reference/settings.md': {
    Settings: SETTING_ENTRIES,
    Attributes: ATTRIBUTE_ENTRIES,
    '`[arg]`': KEY_ENTRIES.arg,
    '`[cache]`': KEY_ENTRIES.cache,
  },
};

function rowsOf(entries: readonly Entry[]): string {
  const rows: { forms: string[]; description: string }[] = [];
  for (const { forms, description } of entries) {
    if (rows.at(-1)?.description === description) rows.at(-1)!.forms.push(...forms);
    else rows.push({ forms: [...forms], description });
  }
  return rows.map(({ forms, description }) => `| \`${forms.join('`, `')}\` | ${description} |\n`).join('');
}

export function withTables(page: string, tables: Tables): string {
  let text = page;
  for (const [heading, entries] of Object.entries(tables)) {
    const start = text.indexOf(`## ${heading}\n`);
    if (start < 0) throw new Error(`the page has no heading "${heading}"`);
    const below = text.slice(start).replace(/(?<=^\|---\|---\|\n)(?:\|.*\n)*/m, () => rowsOf(entries));
    text = text.slice(0, start) + below;
  }
  return text;
}

if (process.argv.includes('--write')) {
  for (const [name, tables] of Object.entries(PAGES)) {
    const path = join(__dirname, '..', name);
    writeFileSync(path, withTables(readFileSync(path, 'utf8'), tables));
  }
}
