// Reads the words of a command as a call of `just`: the program, its flags and overrides, and what they leave over.
import type { Command } from 'unbash';
import { STAND_IN } from '../syntax/stand-in.js';
import { withPaths } from './known-text.js';
import { literalOf, parseShell } from './shell/tree.js';

export type Argument = Command['args'][number];

/** Whether a call runs recipes, or asks about one module or recipe. `--usage` takes either. */
export type Purpose = 'run' | 'module' | 'recipe' | 'either';

export interface CallWords {
  readonly purpose: Purpose;
  /** The value of `--justfile`. */
  readonly file: string | undefined;
  /** The directory before the first name, as in `docker/build`, with the word that has it. */
  readonly directory: { readonly path: string; readonly word: Argument } | undefined;
  /** Each `name=value` and `--set name`, with the word that has the name. */
  readonly overrides: readonly { readonly name: string; readonly word: Argument }[];
  /** The names and their arguments. The first word has lost its directory. */
  readonly words: readonly Argument[];
}

/** Gives the text of a word with the known values of its variables put in. */
export type Expansion = (word: Argument) => string;

/** The flags that leave alone both the search and the meaning of the words, with how many values each takes. */
const PLAIN_FLAGS: ReadonlyMap<string, number> = new Map([
  ...`-n -q -u -v -vv --dry-run --explain --fail-fast --highlight --inherit --keep-going --list-submodules --no-aliases
    --no-cache --no-deps --no-dotenv --no-highlight --no-input --one --parallel --quiet --quote-arguments --report
    --time --timestamp --unsorted --unstable --verbose --watch --yes`
    .split(/\s+/)
    .map((flag) => [flag, 0] as const),
  ...'--color --jobs --list-heading --list-prefix --output --timeout'.split(' ').map((flag) => [flag, 1] as const),
  ['--set', 2],
]);

const PURPOSES: ReadonlyMap<string, Purpose> = new Map([
  ['-l', 'module'],
  ['--list', 'module'],
  ['--list-all', 'module'],
  ['-s', 'recipe'],
  ['--show', 'recipe'],
  ['--usage', 'either'],
]);

const WRAPPERS = new Set(['exec', 'command', 'sudo', 'nohup']);
const PROGRAMS = new Set(['just', 'jr']);

/** The words of a text that is one command and nothing else. */
export function wordsIn(text: string): Argument[] | undefined {
  const tree = parseShell(text);
  const command = tree?.errors.length === 0 ? tree.commands[0]?.node : undefined;
  if (!command?.name || text.slice(command.name.pos, (command.args.at(-1) ?? command.name).end) !== text.trim())
    return undefined;
  return [command.name, ...command.args];
}

/** The value of a word once its variables are put in, if it is known and stays one word. */
function valueOf(word: Argument | undefined, expand: Expansion): string | undefined {
  const words = word && wordsIn(`: ${expand(word)}`);
  const value = words?.length === 2 ? literalOf(words[1]) : undefined;
  return value && withPaths(value);
}

/** The words from the program on. A variable may hold the program with some flags, which then come first. */
function fromProgram(written: readonly Argument[], expand: Expansion): Argument[] | undefined {
  const [first, ...rest] = WRAPPERS.has(literalOf(written[0]) ?? '') ? written.slice(1) : written;
  if (!first) return undefined;
  if (literalOf(first) !== undefined) return PROGRAMS.has(literalOf(first)!) ? [first, ...rest] : undefined;
  const text = expand(first);
  const lead = (/just|jr/.test(text) && wordsIn(text)) || [];
  if (WRAPPERS.has(literalOf(lead[0]) ?? '')) lead.shift();
  const isKnown = lead.every((word) => !word.text.includes(STAND_IN));
  return isKnown && PROGRAMS.has(literalOf(lead[0]) ?? '') ? [...lead, ...rest] : undefined;
}

/** As on the command line, the first word may start with the directory in which the justfile is looked for. */
function splitDirectory(all: readonly Argument[], expand: Expansion): Pick<CallWords, 'directory' | 'words'> {
  const [word, ...rest] = all;
  const unsplit = { directory: undefined, words: all };
  const value = word && /[./]/.test(word.text) ? valueOf(word, expand) : undefined;
  if (word?.type !== 'Word' || value === undefined) return unsplit;
  const path = value === '.' || value === '..' ? value : value.slice(0, value.lastIndexOf('/') + 1);
  const name = value.slice(path.length);
  if (name === '') return { directory: { path, word }, words: rest };
  const offset = word.text.lastIndexOf(`/${name}`) + 1;
  if (path === '' || offset === 0) return unsplit;
  const pos = word.pos + offset;
  const named: Argument = { type: 'Word', text: name, value: name, pos, end: pos + name.length };
  return { directory: { path, word }, words: [named, ...rest] };
}

/** Undefined unless the command certainly calls `just` or `jr`, and all its flags are understood. */
export function callWordsOf(written: readonly Argument[], expand: Expansion): CallWords | undefined {
  const all = fromProgram(written, expand);
  if (!all) return undefined;
  const isWritten = (word: Argument): boolean => written.includes(word);
  const valueAt = (index: number): string | undefined =>
    valueOf(all[index], (word) => (isWritten(word) ? expand(word) : word.text));
  let purpose: Purpose = 'run';
  let file: string | undefined;
  const overrides: CallWords['overrides'][number][] = [];
  let words: Argument[] = [];
  for (let next = 1; next < all.length; next++) {
    const word = all[next]!;
    const { text } = word;
    const set = text === '--set' ? literalOf(all[next + 1]) : undefined;
    if (set !== undefined) overrides.push({ name: set, word: all[next + 1]! });
    if (text === '-f' || text === '--justfile' || text.startsWith('--justfile=')) {
      file = text.includes('=') ? valueAt(next)?.slice('--justfile='.length) : valueAt(++next);
      if (file === undefined) return undefined;
    } else if (file !== undefined && (text === '-d' || text === '--working-directory')) next++;
    else if (PLAIN_FLAGS.has(text)) next += PLAIN_FLAGS.get(text)!;
    else if (PURPOSES.has(text) && purpose === 'run') purpose = PURPOSES.get(text)!;
    else if (/^["']?-/.test(text)) return undefined;
    else if (/^[\w:-]+=/.test(text)) overrides.push({ name: text.split('=')[0]!, word });
    else if (purpose !== 'run') {
      // Flags may follow the path of a question, and a word whose text is unknown may be one.
      if (valueAt(next) === undefined) return undefined;
      words.push(word);
    } else {
      words = all.slice(next);
      break;
    }
  }
  // A name inside a variable has no place in the command.
  if (!words.every(isWritten)) return undefined;
  const placed = overrides.filter(({ name, word }) => isWritten(word) && !name.includes(STAND_IN));
  return { purpose, file, overrides: placed, ...splitDirectory(words, expand) };
}
