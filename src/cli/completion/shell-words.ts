import type { Environment } from '../../system/platform.js';

/** Some characters of the line, and the text that they stand for. */
interface Piece {
  readonly length: number;
  readonly text: string;
}

function expansionAt(rest: string, startsWord: boolean, env: Environment): Piece | undefined {
  const variable = /^\$(?:\{(\w+)\}|(\w+))/.exec(rest);
  const isHome = startsWord && /^~(?:[/\s]|$)/.test(rest);
  if (!variable && !isHome) return undefined;
  const text = env[variable?.[1] ?? variable?.[2] ?? 'HOME'];
  // A name such as `constructor` finds something that is no variable.
  return typeof text === 'string' ? { length: variable?.[0].length ?? 1, text } : undefined;
}

function escapeAt(rest: string, isQuoted: boolean): Piece | undefined {
  const isEscape = isQuoted ? /^\\["\\$`]/.test(rest) : rest.startsWith('\\');
  return isEscape ? { length: 2, text: rest.charAt(1) } : undefined;
}

/**
 * Splits a command line as a shell would, expanding `~` and the variables that `env` has, and running
 * nothing. A line that ends in a blank ends in an empty word, and a quote may still be open.
 */
export function splitShellWords(line: string, env: Environment): string[] {
  const words = [''];
  let quote: string | undefined;
  let isBetweenWords = true;
  for (let at = 0; at < line.length; at++) {
    const character = line[at]!;
    if (!quote && /\s/.test(character)) {
      if (!isBetweenWords) words.push('');
      isBetweenWords = true;
      continue;
    }
    const rest = line.slice(at);
    const piece = quote === "'" ? undefined : (expansionAt(rest, isBetweenWords, env) ?? escapeAt(rest, quote === '"'));
    if (piece) {
      words[words.length - 1] += piece.text;
      at += piece.length - 1;
    } else if (character === quote) quote = undefined;
    else if (!quote && (character === '"' || character === "'")) quote = character;
    else words[words.length - 1] += character;
    isBetweenWords = false;
  }
  return words;
}
