// Finds the bracket or quote that was left open, which the parser notices only at some later token.
import { errorAt, JrError } from '../diagnostics/error.js';
import { Source, type Span, textOf } from '../diagnostics/source.js';
import { tokenizeItem } from './lexer.js';
import type { Token } from './token.js';

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}', '{{': '}}' };
/** Each line that is tried is read from the start of its item. */
const MOST_LINES = 20;
const LONGEST_LINE = 1000;

/** The error for a string or bracket that is open at `to`, in the item that starts at `from`. */
export function leftOpen(source: Source, from: number, to: number): JrError | undefined {
  let tokens: Token[];
  try {
    tokens = tokenizeItem(new Source(source.path, source.label, source.text.slice(0, to)), from);
  } catch (error) {
    if (!(error instanceof JrError)) throw error;
    return error.with({ at: { ...error.at!, source } });
  }
  const open: Token[] = [];
  for (const token of tokens) {
    if (token.kind === '(' || token.kind === '[' || token.kind === '{') open.push(token);
    if (token.kind === ')' || token.kind === ']' || token.kind === '}') open.pop();
  }
  const bracket = open.at(-1);
  return bracket && errorAt({ ...bracket, source }, `this \`${bracket.kind}\` is never closed`);
}

function count(mark: string, text: string): number {
  return text.split(mark).length - 1;
}

/** Whether each closing mark in the `rest` of the item has an opener of its own. */
function staysOpen(opener: string, rest: string): boolean {
  const closer = CLOSERS[opener];
  return closer === undefined ? count(opener, rest) % 2 === 0 : count(closer, rest) <= count(opener, rest);
}

/** In a recipe's body, only a line with an interpolation that does not end on it can leave something open. */
function mayLeaveOpen(line: string): boolean {
  if (!/^[ \t]/.test(line)) return true;
  const whole = /\{\{(?:[^'"`}]|\}(?!\})|'[^']*'|"[^"]*"|`[^`]*`)*\}\}/g;
  return line.slice(0, LONGEST_LINE).replaceAll('{{{{', '').replace(whole, '').includes('{{');
}

/** The error for what the broken `item` leaves open, if that comes no later than its own `error`. */
export function unclosedIn(item: Span, error: JrError): JrError | undefined {
  const { source, start, end } = item;
  const lines = [...textOf(item).matchAll(/^.+/gm)].filter(([line]) => mayLeaveOpen(line)).slice(0, MOST_LINES);
  for (const to of [...lines.map(({ 0: line, index }) => start + index + line.length), end]) {
    const open = leftOpen(source, start, to);
    if (!open?.message.endsWith(' is never closed') || open.at!.start > error.at!.start) continue;
    if (staysOpen(textOf(open.at!), source.text.slice(to, end))) return open;
  }
  return undefined;
}
