import type { Environment } from '../../system/platform.js';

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
    const rest = line.slice(at);
    if (!quote && /\s/.test(character)) {
      if (!isBetweenWords) words.push('');
      isBetweenWords = true;
      continue;
    }
    const variable = quote === "'" ? null : /^\$(?:\{(\w+)\}|(\w+))/.exec(rest);
    const value = variable
      ? env[variable[1] ?? variable[2]!]
      : isBetweenWords && /^~(?:[/\s]|$)/.test(rest)
        ? env['HOME']
        : undefined;
    let text = character;
    if (typeof value === 'string') [text, at] = [value, at + (variable?.[0].length ?? 1) - 1];
    else if (character === '\\' && (!quote || (quote === '"' && /^\\["\\$`]/.test(rest)))) text = line[++at] ?? '';
    else if (character === quote) [quote, text] = [undefined, ''];
    else if (!quote && (character === '"' || character === "'")) [quote, text] = [character, ''];
    words[words.length - 1] += text;
    isBetweenWords = false;
  }
  return words;
}
