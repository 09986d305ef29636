import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './project.js';

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export function page(path) {
  return readFileSync(join(ROOT, path), 'utf8');
}

/** A `just` block starts an example, `file=` blocks add to it, and its `console` blocks are its transcript. */
export function examplesIn(path) {
  const examples = [];
  for (const { 1: language, 2: file, 3: text, index } of page(path).matchAll(
    /^```(\w+)(?: file=(\S+))?\n([^]*?)^```$/gm,
  )) {
    if (file) examples.at(-1).files[file] = text;
    else if (language === 'just')
      examples.push({ place: `${path}:${page(path).slice(0, index).split('\n').length}`, files: { justfile: text } });
    else if (language === 'console') examples.at(-1).transcript = (examples.at(-1).transcript ?? '') + text;
  }
  return examples;
}
