// What someone may have meant by a flag that jr does not have.
import { didYouMean } from '../diagnostics/suggest.js';
import { OPTION_NAMES } from './option-table.js';

/** The flags of turbo, pnpm and make, and what does their work here. */
const COUNTERPARTS: ReadonlyMap<string, string> = new Map([
  ['--affected', '`--since REF` runs only the recipes that a change can affect'],
  ['--concurrency', '`--parallel` runs recipes at once, and `--jobs N` limits how many'],
  ['--continue', '`--keep-going` goes on after a failure'],
  ['--dry', '`--dry-run` prints the commands, and `--plan` shows which recipes would run'],
  ['--force', '`--no-cache` runs recipes even if they are up to date'],
  ['-B', '`--no-cache` runs recipes even if they are up to date'],
  ['-F', '`--filter PATTERN` runs only the packages, values or modules that match'],
  ['-j', '`--parallel` runs recipes at once, and `--jobs N` limits how many'],
  ['-k', '`--keep-going` goes on after a failure'],
]);

export function counterpartOf(word: string): string | undefined {
  return COUNTERPARTS.get(word.split('=')[0]!);
}

function sortedLetters(word: string): string {
  return [...word].sort().join('');
}

export function unknownFlagHelp(typed: string): string | undefined {
  const known = typed.startsWith('--') ? OPTION_NAMES.map((name) => `--${name}`) : [];
  // `--lsit` is as few edits from `--init` as from `--list`, but has the letters of only one.
  const reordered = known.filter((flag) => sortedLetters(flag) === sortedLetters(typed));
  return counterpartOf(typed) ?? didYouMean(typed, [...reordered, ...known]);
}
