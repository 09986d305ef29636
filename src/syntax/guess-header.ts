// Guesses what a line that may not parse was meant to define.
import type { Span } from '../diagnostics/source.js';
import { nearest } from '../diagnostics/suggest.js';
import type { BrokenItem, Item } from './ast.js';
import { SETTINGS } from './setting-table.js';

/** The shapes of headers, in the order in which they are tried. The group is the name. */
const HEADERS: readonly (readonly [Item['kind'], RegExp])[] = [
  ['alias', /^alias[ \t]+([A-Za-z_][\w-]*)[ \t]*:?=/d],
  ['setting', /^set[ \t]+([A-Za-z_][\w-]*)[ \t]*(?::?=|#|$)/d],
  ['assignment', /^(?:(?:export|eager)[ \t]+)?([A-Za-z_][\w-]*)[ \t]*(?::=|[?+]?=(?=[ \t"']))/d],
  ['function', /^([A-Za-z_][\w-]*)[ \t]*\([^:]*:=/d],
  ['import', /^(?:import|include)(?![\w-])(?![^'"]*:)/d],
  ['module', /^mod(?:[ \t]*\?[ \t]*|[ \t]+)([A-Za-z_][\w-]*)(?![^'"]*:)/d],
  ['unexport', /^unexport[ \t]+([A-Za-z_][\w-]*)[^:]*$/d],
  ['recipe', /^@?[ \t]*([A-Za-z_][\w-]*)(?:[ \t][^:]*|[ \t].*[\w'")])?:(?![=:])/d],
];

/** A header takes far less, and the patterns above may backtrack. */
const LONGEST_HEADER = 1000;

const KEYWORDS = new Set(['alias', 'eager', 'export', 'mod', 'set']);

/** The kind of item that a line looks like. */
export function guessKind(line: string): Item['kind'] | undefined {
  return HEADERS.find(([, shape]) => shape.test(line.slice(0, LONGEST_HEADER)))?.[0];
}

export function guessHeader({ source, start, end }: Span): Pick<BrokenItem, 'kind' | 'name'> {
  const line = source.text.slice(start, Math.min(end, start + LONGEST_HEADER));
  for (const [kind, shape] of HEADERS) {
    const match = shape.exec(line);
    if (!match) continue;
    const place = match.indices![1];
    return { kind, name: place && { source, start: start + place[0], end: start + place[1], text: match[1]! } };
  }
  const beforePath = /^(\S+)[ \t?]+x?['"]/.exec(line)?.[1];
  return { kind: beforePath && nearest(beforePath, ['import']) ? 'import' : undefined, name: undefined };
}

/** The settings that a misspelt or unfinished name may stand for. */
function settingsLike(typed: string): string[] {
  const all = Object.keys(SETTINGS);
  return [nearest(typed, all) ?? typed, ...all.filter((setting) => setting.startsWith(typed))];
}

/** The words between any attribute and the first `:` or `=`, with and without the stray characters in them. */
export function namesIn(line: Span): string[] {
  const { kind, name } = guessHeader(line);
  if (kind === 'recipe' && !KEYWORDS.has(name!.text)) return [name!.text];
  const text = line.source.text.slice(line.start, Math.min(line.end, line.start + LONGEST_HEADER));
  if (text === 'set') return settingsLike('');
  const head = /^.[^:=]*/s.exec(text.replace(/^(?:#.*|\[.*\])/s, ''))?.[0] ?? '';
  const pieces = [...head.split(/\s+/), ...head.split(/[\s(]+/)];
  const words = [...head.split(/[^\w-]+/), ...pieces.map((piece) => piece.replace(/[^\w-]/g, ''))];
  return kind === 'setting' ? [...words, ...settingsLike(name!.text)] : words;
}
