import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EXTENSION_KEYS } from '../../src/analyze/extensions.js';
import { CONSTANTS } from '../../src/builtins/constants.js';
import { BUILTINS } from '../../src/builtins/table.js';
import { OPTION_NAMES, OPTIONS } from '../../src/cli/option-table.js';
import { ATTRIBUTES } from '../../src/syntax/attribute-table.js';
import { SETTINGS } from '../../src/syntax/setting-table.js';
import { project, ROOT } from '../support/project.js';

const page = (path) => readFileSync(join(ROOT, path), 'utf8');

/** A `just` block starts an example, `file=` blocks add to it, and a `console` block is its transcript. */
function examplesIn(path) {
  const examples = [];
  for (const { 1: language, 2: file, 3: text, index } of page(path).matchAll(
    /^```(\w+)(?: file=(\S+))?\n([^]*?)^```$/gm,
  )) {
    if (file) examples.at(-1).files[file] = text;
    else if (language === 'just')
      examples.push({ place: `${path}:${page(path).slice(0, index).split('\n').length}`, files: { justfile: text } });
    else if (language === 'console') examples.at(-1).transcript = text;
  }
  return examples;
}

const ADDITION_PAGES =
  'beyond-just parallel output reports skipping caching watching monorepos workspaces lint editors';
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test.each(PAGES.flatMap(examplesIn))('the example at $place', ({ files, transcript }) => {
  const example = project(undefined, files);
  const commands = transcript.split('\n').filter((line) => line.startsWith('$ '));
  expect(commands.map((line) => `${line}\n${example.shell(`${line.slice(2)} 2>&1`).stdout}`).join('')).toBe(transcript);
});

describe('the manual names every', () => {
  const flags = OPTION_NAMES.filter((name) => !OPTIONS[name].hidden);

  test.each([
    ['function', 'functions', Object.keys(BUILTINS).map((name) => `\`${name}(`)],
    ['constant', 'functions', [...CONSTANTS.keys()].map((name) => `\`${name.replace('BG_', '')}\``)],
    ['setting', 'settings', Object.keys(SETTINGS).map((name) => `\`${name}\``)],
    ['attribute', 'settings', Object.keys(ATTRIBUTES).map((name) => `\`[${name}`)],
    [
      'command',
      'command-line',
      flags.filter((name) => OPTIONS[name].command && !OPTIONS[name].addition).map((name) => `\`--${name}`),
    ],
    [
      'addition',
      ADDITION_PAGES,
      [...flags.filter((name) => OPTIONS[name].addition).map((name) => `--${name}`), ...Object.keys(EXTENSION_KEYS)],
    ],
  ])('%s', (_, names, mentions) => {
    const text = names
      .split(' ')
      .map((name) => page(`docs/${name}.md`))
      .join('');
    expect(mentions.filter((mention) => !text.includes(mention))).toEqual([]);
  });
});

test('every link in the manual leads to a file, and to a heading in it', () => {
  const anchorsOf = (path) =>
    Array.from(page(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = PAGES.flatMap((from) =>
    Array.from(page(from).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g), ([, file, anchor]) => ({
      from,
      to: file ? join(dirname(from), file) : from,
      anchor,
    })),
  );
  const broken = links.filter(
    ({ to, anchor }) => !existsSync(join(ROOT, to)) || (anchor && !anchorsOf(to).includes(anchor)),
  );
  expect([links.length > 50, broken]).toEqual([true, []]);
});
