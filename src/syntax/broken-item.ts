// Guesses where an item that cannot be parsed ends, and what it was meant to define.
import type { Source, Span } from '../diagnostics/source.js';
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
const ATTRIBUTE = /^\[[ \t]*[a-z][\w-]*[ \t]*[(\],:]/;
const CONTINUATION = /^(?:[)\]}+/,]|&&|\|\||else\b)/;

function guess({ source, start, end }: Span): Pick<BrokenItem, 'kind' | 'name'> {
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

/** The words before any `:` or `=`, with and without the stray characters in them. */
function namesIn(line: Span): string[] {
  const { kind, name } = guess(line);
  if (kind === 'recipe' && !KEYWORDS.has(name!.text)) return [name!.text];
  const text = line.source.text.slice(line.start, Math.min(line.end, line.start + LONGEST_HEADER));
  const head = /^.[^:=]*/s.exec(text)?.[0] ?? '';
  const words = [...head.split(/[^\w-]+/), ...head.split(/\s+/).map((word) => word.replace(/[^\w-]/g, ''))];
  const setting = kind === 'setting' ? nearest(name!.text, Object.keys(SETTINGS)) : undefined;
  return setting ? [...words, setting] : words;
}

function endOfLine(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}

function lineFrom(source: Source, start: number): Span {
  const line = source.text.slice(start, endOfLine(source.text, start));
  const end = start + line.trimEnd().length;
  return { source, start: Math.min(end, start + line.length - line.trimStart().length), end };
}

/** Where the string or backtick at `start` ends, unless it seems never to have been closed. */
function endOfString(text: string, start: number): number | undefined {
  const mark = text[start]!;
  const quote = text.startsWith(mark.repeat(3), start) ? mark.repeat(3) : mark;
  let close = start + quote.length;
  while (close < text.length && !text.startsWith(quote, close)) close += mark === '"' && text[close] === '\\' ? 2 : 1;
  if (close >= text.length) return undefined;
  const end = close + quote.length;
  if (end <= endOfLine(text, start)) return end;
  // Over several lines, the quote that was found may be the start of another string.
  const before = text.slice(text.lastIndexOf('\n', close) + 1, close);
  const looksLikeStart = /[=(+,][ \t]*[fx]?$/.test(before) || (quote === mark && before.includes('#'));
  const looksLikeEnd = /^[ \t]*(?:$|[)\]},:+#]|\/[ \t])/.test(text.slice(end, endOfLine(text, end)).trimEnd());
  const hasPartner = quote === mark && text.slice(end, endOfLine(text, end)).split(mark).length % 2 === 0;
  return looksLikeEnd && !looksLikeStart && !hasPartner ? end : undefined;
}

/** Reads past a line, with any strings and `\` that carry it further, and counts the brackets that it leaves open. */
function scanLine(text: string, start: number): { readonly end: number; readonly opened: number } {
  let opened = 0;
  let at = start;
  while (at < text.length && text[at] !== '\n') {
    const character = text[at]!;
    if ('([{'.includes(character)) opened++;
    if (')]}'.includes(character)) opened--;
    if (character === '#') at = endOfLine(text, at);
    else if ('"\'`'.includes(character)) at = endOfString(text, at) ?? endOfLine(text, at);
    else at++;
  }
  return { end: at, opened };
}

/** The broken item that starts at `start`, and the offset of the line at which parsing can go on. */
export function brokenItemAt(source: Source, start: number): { readonly item: BrokenItem; readonly next: number } {
  const { text } = source;
  let header: Span | undefined;
  const names: string[] = [];
  let depth = 0;
  let end = start;
  /** Whether the lines above, back to a blank one, are no item at all, such as the text of a here-document. */
  let inProse = false;
  let at = start;
  while (at < text.length) {
    const line = lineFrom(source, at);
    const content = text.slice(line.start, line.end);
    if (content === '' && at > start) {
      inProse = false;
      at = endOfLine(text, at) + 1;
      continue;
    }
    const isIndented = line.start > at;
    if (!isIndented || at === start) {
      const isItem = ATTRIBUTE.test(content) || guess(line).kind !== undefined;
      const isComment = content.startsWith('#');
      const continues: boolean = !isItem && (depth > 0 || CONTINUATION.test(content) || (inProse && !isComment));
      if (header && !continues) break;
      if (isItem) depth = 0;
      const isPrelude: boolean = content.startsWith('[') || isComment || (continues && at > start);
      if (!header && !isPrelude) header = line;
      inProse = !isItem && !isPrelude;
    }
    if (header && (!isIndented || lineFrom(source, start).start > start)) names.push(...namesIn(line));
    const isBody = isIndented && depth <= 0 && header !== undefined && header !== line;
    const scanned =
      isBody && !/["'`]{3}\s*$/.test(content) ? { end: endOfLine(text, at), opened: 0 } : scanLine(text, at);
    depth = Math.max(0, depth + scanned.opened);
    if (!content.startsWith('#') || isIndented) end = scanned.end;
    at = scanned.end + 1;
  }
  const span = { source, start, end: start + text.slice(start, end).trimEnd().length };
  header ??= { source, start: span.end, end: span.end };
  // Comments at the end belong to the next item.
  return { item: { ...guess(header), span, header, names }, next: Math.min(text.length, endOfLine(text, end) + 1) };
}
