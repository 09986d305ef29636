// Rust's own regex crate, compiled to WebAssembly: the same syntax as just, and linear time.
// It takes longer to load than a recipe takes to run, so simple patterns are matched without it.
import type { RRegex } from 'rregex';
import { JrError } from '../diagnostics/error.js';
import { parseSimplePattern } from './regex/syntax.js';
import { Automaton } from './regex/automaton.js';

export type Regex = Pick<RRegex, 'isMatch' | 'replaceAll'>;

/** On longer texts the crate makes up for its loading. */
const LONGEST_SIMPLE_TEXT = 4096;
/** A language server sees every half-typed pattern. */
const MOST_REMEMBERED = 1000;

const compiled = new Map<string, Regex>();

function compileWithCrate(pattern: string): Regex {
  const { RRegex } = require('rregex') as typeof import('rregex');
  try {
    return new RRegex(pattern);
  } catch (error) {
    const reason = String(error instanceof Error ? error.message : error)
      .trim()
      .split('\n')
      .at(-1)!
      .replace(/^error: /, '');
    throw new JrError(`invalid regular expression \`${pattern}\`: ${reason}`);
  }
}

function isSimpleText(text: string): boolean {
  return text.length <= LONGEST_SIMPLE_TEXT && Buffer.byteLength(text) === text.length;
}

function compile(pattern: string): Regex {
  const tree = parseSimplePattern(pattern);
  if (!tree) return compileWithCrate(pattern);
  let automaton: Automaton | undefined;
  let crate: Regex | undefined;
  return {
    isMatch(text) {
      if (isSimpleText(text)) return (automaton ??= new Automaton(tree)).isMatch(text);
      return (crate ??= compileWithCrate(pattern)).isMatch(text);
    },
    replaceAll: (text, replacement) => (crate ??= compileWithCrate(pattern)).replaceAll(text, replacement),
  };
}

export async function compileRegex(pattern: string): Promise<Regex> {
  const known = compiled.get(pattern);
  if (known) return known;
  const regex = compile(pattern);
  if (compiled.size >= MOST_REMEMBERED) compiled.clear();
  compiled.set(pattern, regex);
  return regex;
}
