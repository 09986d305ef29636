import { JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import type { Source } from '../diagnostics/source.js';
import type { Ast, BrokenItem, Item, ListFeature } from './ast.js';
import { brokenItemAt } from './broken-item.js';
import { withLayoutHelp } from './layout-help.js';
import { tokenize, tokenizeItem } from './lexer.js';
import { parse } from './parser.js';
import type { Token } from './token.js';
import { leftOpen } from './unclosed.js';

export interface ParsedFile {
  readonly ast: Ast;
  /** Those of the items that could be parsed. */
  readonly tokens: readonly Token[];
  /** One for each broken item. The first is the one that `parse` throws, and the rest are in source order. */
  readonly errors: readonly JrError[];
  /** What is wrong with the item to blame, if the first error is only noticed below it. */
  readonly cause?: JrError | undefined;
}

/**
 * An unclosed bracket makes the lexer read to the end of the file. Past this many characters read in vain,
 * the rest of the file is given up, so that no text takes quadratic time.
 */
const MOST_WASTED = 4 * 1024 * 1024;

const COMMENTS_AND_BLANK_LINES = /\uFEFF?(?:#[^\n]*(?:\n|$)|[ \t]*\r?\n)*/y;

function orError<T>(work: () => T): T | JrError {
  try {
    return work();
  } catch (error) {
    if (error instanceof JrError) return withLayoutHelp(error) as JrError;
    throw error;
  }
}

function parseWith(source: Source, tokens: readonly Token[]): ParsedFile {
  return { ast: parse(source, tokens), tokens, errors: [] };
}

/** A file with too many tokens is given up whole, since its items would take the memory that the limit saves. */
function unparsed(source: Source, error: JrError): ParsedFile {
  const { length } = source.text;
  const span = { source, start: 0, end: length };
  const broken: BrokenItem[] = [{ kind: 'import', name: undefined, span, header: span, names: [] }];
  const tokens: Token[] = [{ kind: 'eof', source, start: length, end: length }];
  return { ast: { source, items: [], broken, listFeatures: [] }, tokens, errors: [error] };
}

/** Parses what it can. It never throws: after an error it goes on at the next item. */
export function parseLeniently(source: Source): ParsedFile {
  const whole = orError(() => parseWith(source, tokenize(source)));
  if (!(whole instanceof JrError)) return whole;
  if (whole.message.endsWith(`${LIMITS.tokensPerFile} tokens`)) return unparsed(source, whole);
  const { ast, tokens, errors } = parseItemByItem(source);
  // An open string or bracket may only be noticed in a later item, which is not to blame.
  const culprit = ast.broken.findLastIndex(({ span }) => span.start <= whole.at!.start);
  const isBelow = culprit >= 0 && whole.at!.start > ast.broken[culprit]!.span.end + '\r\n'.length;
  const others = errors.filter((_, index) => index !== culprit);
  return { ast, tokens, errors: [whole, ...others], cause: isBelow ? errors[culprit] : undefined };
}

function parseItemByItem(source: Source): ParsedFile {
  const { length } = source.text;
  const pieces: ParsedFile[] = [];
  const broken: BrokenItem[] = [];
  const errors: JrError[] = [];
  let wasted = 0;
  for (let from = 0; from < length;) {
    let reached = from;
    const piece = orError(() => {
      const tokens = tokenizeItem(source, from);
      reached = tokens.at(-1)!.end;
      return parseWith(source, tokens);
    });
    if (!(piece instanceof JrError)) {
      pieces.push(piece);
      from = reached;
      continue;
    }
    COMMENTS_AND_BLANK_LINES.lastIndex = from;
    const start = from + COMMENTS_AND_BLANK_LINES.exec(source.text)![0].length;
    pieces.push(commentsIn(source, from, start));
    const { item, next } = brokenItemAt(source, start);
    broken.push(item);
    errors.push(piece.at!.start < next ? piece : (leftOpen(source, from, next) ?? piece));
    wasted += Math.max(reached, piece.at!.end) - from;
    from = next;
    if (wasted > MOST_WASTED && from < length) {
      const rest = { source, start: from, end: length };
      broken.push({ kind: 'import', name: undefined, span: rest, header: rest, names: [] });
      break;
    }
  }
  const items: Item[] = pieces.flatMap(({ ast }) => ast.items);
  const listFeatures: ListFeature[] = pieces.flatMap(({ ast }) => ast.listFeatures);
  const tokens = pieces.flatMap((piece) => piece.tokens.slice(0, -1));
  tokens.push({ kind: 'eof', source, start: length, end: length });
  return { ast: { source, items, broken, listFeatures }, tokens, errors };
}

/** The comments above a broken item are whole, and one may speak for the entire file. */
function commentsIn(source: Source, from: number, to: number): ParsedFile {
  const tokens: Token[] = [];
  for (const { 0: line, 1: comment, index } of source.text.slice(from, to).matchAll(/(#[^\n]*?)?\r?\n/g)) {
    const start = from + index;
    const end = start + (comment?.length ?? 0);
    if (comment) tokens.push({ kind: 'comment', source, start, end });
    tokens.push({ kind: 'eol', source, start: end, end: start + line.length });
  }
  tokens.push({ kind: 'eof', source, start: to, end: to });
  return parseWith(source, tokens);
}
