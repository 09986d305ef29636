// Brace expansion, as in bash: `{a,b}`, `{1..10}`, `{01..10..3}` and `{a..e}`. Any other brace is literal.
import { JrError } from '../diagnostics/error.js';

const MAX_EXPANSIONS = 10_000;
const SEQUENCE = /^(?:(-?\d+)\.\.(-?\d+)|([a-zA-Z])\.\.([a-zA-Z]))(?:\.\.-?(\d+))?$/;

interface Group {
  readonly choices: readonly string[];
  /** The index after the closing bracket. */
  readonly end: number;
}

/**
 * Splits the text inside the bracket at `start`, passing over escapes and inner pairs. Returns undefined if the bracket
 * is not closed.
 */
export function splitGroup(text: string, start: number, separator: string, close: string): Group | undefined {
  const choices: string[] = [];
  let from = start + 1;
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    if (character === '\\') at++;
    else if (character === text[start]) depth++;
    else if (character === close && depth > 0) depth--;
    else if (depth === 0 && (character === separator || character === close)) {
      choices.push(text.slice(from, at));
      from = at + 1;
      if (character === close) return { choices, end: from };
    }
  }
  return undefined;
}

function sequenceOf(text: string): string[] | undefined {
  const match = SEQUENCE.exec(text);
  if (!match) return undefined;
  const [, firstNumber, lastNumber, firstLetter, lastLetter, stride] = match;
  const first = firstLetter?.charCodeAt(0) ?? Number(firstNumber);
  const last = lastLetter?.charCodeAt(0) ?? Number(lastNumber);
  const step = (Number(stride) || 1) * (last < first ? -1 : 1);
  const length = Math.min(Math.floor((last - first) / step), MAX_EXPANSIONS) + 1;
  const values = Array.from({ length }, (_, index) => first + index * step);
  if (firstLetter) return values.map((code) => String.fromCharCode(code));
  const isPadded = /^-?0\d/.test(firstNumber!) || /^-?0\d/.test(lastNumber!);
  const width = isPadded ? Math.max(firstNumber!.length, lastNumber!.length) : 0;
  return values.map((value) =>
    value < 0 ? `-${String(-value).padStart(width - 1, '0')}` : String(value).padStart(width, '0'),
  );
}

/** Returns the texts that the first brace group of `text` stands for, or undefined if there is no group. */
function expandFirst(text: string): string[] | undefined {
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '{') {
      const group = splitGroup(text, at, ',', '}');
      if (!group) continue;
      const choices = group.choices.length > 1 ? group.choices : sequenceOf(group.choices[0]!);
      if (choices) return choices.map((choice) => text.slice(0, at) + choice + text.slice(group.end));
    }
  }
  return undefined;
}

export function expandBraces(pattern: string): string[] {
  const expanded: string[] = [];
  const pending = [pattern];
  for (let text = pending.pop(); text !== undefined; text = pending.pop()) {
    const choices = expandFirst(text);
    if (choices) pending.push(...choices.reverse());
    else expanded.push(text);
    if (expanded.length + pending.length > MAX_EXPANSIONS)
      throw new JrError(`the braces in \`${pattern}\` stand for more than ${MAX_EXPANSIONS} patterns`, {
        help: 'use `*` or `[0-9]` instead',
      });
  }
  return expanded;
}
