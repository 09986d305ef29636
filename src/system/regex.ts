// Rust's own regex crate, compiled to WebAssembly: the same syntax as just, and linear time.
// It takes longer to load than a recipe takes to run, so simple patterns are matched without it.
import type { RRegex } from 'rregex';
import { JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import { parseSimplePattern } from './regex/syntax.js';
import { Automaton } from './regex/automaton.js';
import { remembered } from './remembered.js';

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

/** How many characters the replacement would add, which is found without building more than twice the text. */
function growthOf(regex: Regex, text: string, replacement: string): number {
  const unmatched = regex.replaceAll(text, '').length;
  const sizes = new Map<string, number>();
  const sizeOf = (piece: string): number =>
    remembered(sizes, piece, () => regex.replaceAll(text, piece).length - unmatched);
  let literal = replacement.length;
  let captured = 0;
  for (const [reference] of replacement.matchAll(/\$(?:\$|\{[^}]*\}|\w+)/g)) {
    literal -= reference.length;
    captured += sizeOf(reference);
  }
  return unmatched + literal * sizeOf('x') + captured - text.length;
}

/** The crate cannot be stopped, and its memory is never given back, so a huge result is refused before it is built. */
function replaceWithinLimit(regex: Regex, text: string, replacement: string): string {
  const mayPassLimit = (text.length + 1) * replacement.length > LIMITS.regexGrowth;
  if (mayPassLimit && growthOf(regex, text, replacement) > LIMITS.regexGrowth)
    throw new JrError(`the replacements would add more than the limit of ${LIMITS.regexGrowth} characters`);
  return regex.replaceAll(text, replacement);
}

function compile(pattern: string): Regex {
  const tree = parseSimplePattern(pattern);
  let automaton: Automaton | undefined;
  let crate = tree ? undefined : compileWithCrate(pattern);
  return {
    isMatch(text) {
      if (tree && isSimpleText(text)) return (automaton ??= new Automaton(tree)).isMatch(text);
      return (crate ??= compileWithCrate(pattern)).isMatch(text);
    },
    replaceAll: (text, replacement) => replaceWithinLimit((crate ??= compileWithCrate(pattern)), text, replacement),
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
