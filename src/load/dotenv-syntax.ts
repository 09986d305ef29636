// The `.env` dialect that just reads. Each function answers undefined for what just refuses, and throws
// for a value that passes the limit.
import { BoundedText } from '../diagnostics/bounded-text.js';
import { isSpace, trim, trimStart } from '../diagnostics/text.js';

/** The value of a variable for `$NAME`, or undefined if it is not set. */
export type Lookup = (name: string) => string | undefined;

export interface Entry {
  readonly name: string;
  readonly value: string;
}

/**
 * The statement that starts at `lines[first]`. It goes on over line ends inside quotes, and after a
 * trailing blank or backslash, and stops short of a comment.
 */
export function statementAt(
  lines: readonly string[],
  first: number,
): { readonly text: string; readonly lineCount: number } | undefined {
  let text = '';
  let quote: string | undefined;
  let escaped = false;
  let afterBlank = false;
  for (let index = first; index < lines.length; index++) {
    const lineCount = index - first + 1;
    const line = lines[index]!;
    for (let at = 0; at < line.length; at++) {
      const character = line[at]!;
      if (afterBlank && character === '#') return { text: text + line.slice(0, at), lineCount };
      afterBlank = !afterBlank && !escaped && !quote && character !== '\n' && character !== '\r' && isSpace(character);
      if (escaped || character === '\\') escaped = !escaped;
      else if (character === quote) quote = undefined;
      else if (!quote && (character === '"' || character === "'")) quote = character;
    }
    text += line;
    if (!quote) return { text, lineCount };
  }
  return undefined;
}

/** `${NAME}`, and `${NAME:-default}`, which just takes for one long name that is not set. */
function expandBraced(body: string, lookup: Lookup): string {
  const [, name, fallback] = /^(\w+):-(.*)$/s.exec(body) ?? [];
  const whole = lookup(body);
  if (whole !== undefined || name === undefined) return whole ?? '';
  return lookup(name) || expandKnown(fallback!, lookup);
}

/** Expands the reference after a `$`. Returns its value and its length. */
function expandAt(rest: string, lookup: Lookup): readonly [string, number] | undefined {
  if (rest.startsWith('{')) {
    const [braced, body] = /^\{(\w+:-(?:\$\{[^}]*\}|[^}$]|\$(?!\{))*|[^}]*)\}/.exec(rest) ?? [];
    return braced === undefined ? undefined : [expandBraced(body!, lookup), braced.length];
  }
  // just ends a name at an underscore. That reading stays unless the whole name is defined.
  const long = /^[\p{Alphabetic}\p{N}_]*/u.exec(rest)![0];
  const name = lookup(long) === undefined ? long.split('_')[0]! : long;
  const value = lookup(name) ?? '';
  if (name === long && long.includes('_')) return [value, name.length];
  // Whatever ends the name is taken as it is, even a quote.
  const [after = ''] = rest.slice(name.length, name.length + 2);
  return after === '$' ? [value, name.length] : [value + after, name.length + after.length];
}

function parseValue(text: string, lookup: Lookup): string | undefined {
  const value = new BoundedText();
  let quote: string | undefined;
  for (let at = 0; at < text.length; at++) {
    const character = text[at]!;
    if (character === quote) quote = undefined;
    else if (quote === "'") value.add(character);
    else if (character === '$') {
      const expansion = expandAt(text.slice(at + 1), lookup);
      if (!expansion) return undefined;
      value.add(expansion[0]);
      at += expansion[1];
    } else if (character === '\\') {
      const escaped = text[++at] ?? '';
      if (!'\\\'"$ n'.includes(escaped)) return undefined;
      value.add(escaped === 'n' ? '\n' : escaped);
    } else if (quote) value.add(character);
    else if (character === '"' || character === "'") quote = character;
    else if (character === ' ' || character === '\t')
      return /^[ \t]*(?:#|$)/.test(text.slice(at)) ? value.text() : undefined;
    else value.add(character);
  }
  return quote ? undefined : value.text();
}

export function parseStatement(statement: string, lookup: Lookup): Entry | undefined {
  const match = /^(?:export\s+(?=[A-Za-z_]))?([A-Za-z_][\w.]*)\s*=/.exec(trim(statement));
  if (!match) return undefined;
  const text = trimStart(trim(statement).slice(match[0].length));
  const value = text.startsWith('#') ? '' : parseValue(text, lookup);
  return value === undefined ? undefined : { name: match[1]!, value };
}

/** For lines that just refuses: expands references to variables that are set, and leaves any other `$` as typed. */
export function expandKnown(text: string, lookup: Lookup): string {
  const value = new BoundedText();
  let done = 0;
  for (const { 0: reference, 1: braced, 2: bare, index } of text.matchAll(/(?<!\\)\$(?:\{([^}]*)\}|(\w+))/g)) {
    value.add(text.slice(done, index));
    value.add(braced === undefined ? (lookup(bare!) ?? reference) : expandBraced(braced, lookup));
    done = index + reference.length;
  }
  value.add(text.slice(done));
  return value.text();
}
