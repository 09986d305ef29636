// Guesses where an item that cannot be parsed ends.
import type { Source, Span } from '../diagnostics/source.js';
import type { BrokenItem } from './ast.js';
import { guessHeader, namesIn } from './guess-header.js';

const ATTRIBUTE = /^\[[ \t]*[a-z][\w-]*[ \t]*(?:[(\],:]|$)/;
/** How a line that is no item may still have been meant as one. */
const ATTEMPT = /^(?!else\b)[\w@.%]/;

function endOfLine(text: string, offset: number): number {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}

/** The line that starts at `start`, without the blanks around it. */
function lineFrom(source: Source, start: number): Span {
  const line = source.text.slice(start, endOfLine(source.text, start));
  const end = start + line.trimEnd().length;
  return { source, start: Math.min(end, start + line.length - line.trimStart().length), end };
}

function* linesIn(source: Source, start: number, end: number): Generator<Span> {
  for (let at = start; at < end; at = endOfLine(source.text, at) + 1) yield lineFrom(source, at);
}

function isIndented({ source: { text }, start }: Span): boolean {
  return text[start - 1] === ' ' || text[start - 1] === '\t';
}

function looksLikeItem(line: Span): boolean {
  return ATTRIBUTE.test(line.source.text.slice(line.start, line.end)) || guessHeader(line).kind !== undefined;
}

/** Where the string or backtick at `start` ends, unless it seems never to have been closed. */
function endOfString(text: string, start: number): number | undefined {
  const mark = text[start]!;
  const quote = text.startsWith(mark.repeat(3), start) ? mark.repeat(3) : mark;
  let close = start + quote.length;
  while (close < text.length && !text.startsWith(quote, close)) close += mark === '"' && text[close] === '\\' ? 2 : 1;
  if (close >= text.length) return undefined;
  const end = close + quote.length;
  if (!text.slice(start, end).includes('\n')) return end;
  // Over several lines, the quote that was found may be the start of another string.
  const before = text.slice(text.lastIndexOf('\n', close) + 1, close);
  const after = text.slice(end, endOfLine(text, end)).trim();
  const opensAnother = /[=(+,{][ \t]*[fx]?$/.test(before.slice(-20)) || after.split(quote).length % 2 === 0;
  const mayBeApostrophe = quote === mark && before.includes('#');
  return /^(?:$|[)\]},:+#]|\/[ \t])/.test(after) && !opensAnother && !mayBeApostrophe ? end : undefined;
}

/** Reads the lines of a broken item, as far as brackets and quotes go. */
class Scanner {
  depth = 0;
  /** Whether a string has run over a line end, so that any later line may be inside one. */
  hasLongString = false;

  constructor(private readonly text: string) {}

  /** Reads past a line, with any strings that carry it further. Gives the end of the last line read. */
  line(start: number): number {
    const { text } = this;
    let at = start;
    while (at < text.length && text[at] !== '\n') {
      const character = text[at]!;
      if ('([{'.includes(character)) this.depth++;
      if (')]}'.includes(character) && this.depth > 0) this.depth--;
      if (character === '#') at = endOfLine(text, at);
      else at = '"\'`'.includes(character) ? this.string(at) : at + 1;
    }
    return at;
  }

  private string(start: number): number {
    const end = endOfString(this.text, start);
    if (end === undefined || this.text.slice(start, end).includes('\n')) this.hasLongString = true;
    return end ?? endOfLine(this.text, start);
  }
}

/** Finds the item's header and the end of its last line. Comments after that belong to the next item. */
function measure(source: Source, start: number): { readonly header: Span | undefined; readonly end: number } {
  const { text } = source;
  const scanner = new Scanner(text);
  let header: Span | undefined;
  let end = start;
  /** Whether the lines above, back to a blank one, are no item at all, such as those of a here-document. */
  let inProse = false;
  for (let at = start; at < text.length;) {
    const line = lineFrom(source, at);
    const content = text.slice(line.start, line.end);
    const isFirst = at === start;
    at = endOfLine(text, at) + 1;
    if (content === '') inProse = false;
    if (!isFirst && (content === '' || (content.startsWith('#') && !isIndented(line)))) continue;
    if (header && isIndented(line) && scanner.depth === 0) {
      // Quotes and brackets in a body are the shell's, except in an interpolation.
      if (content.lastIndexOf('{{') > content.lastIndexOf('}}') || /["'`]{3}/.test(content))
        scanner.hasLongString = true;
      end = at - 1;
      continue;
    }
    if (isFirst || !isIndented(line)) {
      const isItem = looksLikeItem(line);
      const isInside = scanner.depth > 0 || scanner.hasLongString;
      const isAttempt: boolean = isFirst || (!isInside && !inProse && ATTEMPT.test(content));
      if (header && (isItem || isAttempt)) break;
      if (isItem) scanner.depth = 0;
      if ((isItem || isAttempt) && !content.startsWith('[')) header = line;
      inProse = !isItem && !content.startsWith('[');
    }
    end = scanner.line(line.start);
    at = end + 1;
  }
  return { header, end };
}

/** The broken item that starts at `start`, and the offset of the line at which parsing can go on. */
export function brokenItemAt(source: Source, start: number): { readonly item: BrokenItem; readonly next: number } {
  const { header, end } = measure(source, start);
  const span = { source, start, end: start + source.text.slice(start, end).trimEnd().length };
  // The guess may have swallowed whole items, whose names must stay known.
  const names = [...linesIn(source, start, end)]
    .filter((line) => line.start === header?.start || !isIndented(line) || looksLikeItem(line))
    .flatMap(namesIn);
  const shown = header ?? { source, start: span.end, end: span.end };
  return { item: { ...guessHeader(shown), span, header: shown, names }, next: Math.min(source.text.length, end + 1) };
}
