import { JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import { words } from '../diagnostics/text.js';
import { joined, type Value } from '../model/value.js';
import { cryptoModule } from '../system/builtin.js';

/** The text as it has to be written between a shell's single quotes. */
export function inSingleQuotes(text: string): string {
  return text.replaceAll("'", "'\\''");
}

/** The text as it has to be written between a shell's double quotes. */
export function inDoubleQuotes(text: string): string {
  return text.replace(/["$\\`]/g, '\\$&');
}

export function quote(text: string): string {
  return `'${inSingleQuotes(text)}'`;
}

export function replace(text: string, from: string, to: string): string {
  const pieces = from === '' ? ['', ...text, ''] : text.split(from);
  if (text.length + (pieces.length - 1) * (to.length - from.length) > LIMITS.builtLength)
    throw new JrError(`the result would be longer than the limit of ${LIMITS.builtLength} characters`);
  return pieces.join(to);
}

export function stripPrefix(text: string, prefix: string, most: number): string {
  let start = 0;
  for (let times = 0; times < most && prefix !== '' && text.startsWith(prefix, start); times++) start += prefix.length;
  return text.slice(start);
}

export function stripSuffix(text: string, suffix: string, most: number): string {
  let end = text.length;
  for (let times = 0; times < most && suffix !== '' && text.endsWith(suffix, end); times++) end -= suffix.length;
  return text.slice(0, end);
}

/** Changes each element of a list, or without `set lists`, each word of a string. */
export function mapWords(value: Value, lists: boolean, change: (word: string) => string): Value {
  return lists ? value.map(change) : [words(joined(value)).map(change).join(' ')];
}

export function split(text: string, separator: string | undefined): Value {
  return separator === undefined ? words(text) : separator === '' ? [...text] : text.split(separator);
}

export function toBoolean(value: Value): boolean {
  if (value.length > 1) throw new JrError('a list of several strings is neither true nor false');
  const [text = ''] = value;
  if (!['', '0', '1', 'false', 'true'].includes(text))
    throw new JrError(`\`${text}\` is not a boolean`, {
      help: 'the booleans are 1, true, 0, false and the empty string',
    });
  return text === '1' || text === 'true';
}

export function choose(amount: string, alphabet: string): string {
  const characters = [...alphabet];
  if (characters.length === 0) throw new JrError('there is nothing to choose from: the alphabet is empty');
  const seen = new Set<string>();
  const repeated = characters.find((character) => seen.size === seen.add(character).size);
  if (repeated !== undefined) throw new JrError(`the alphabet has \`${repeated}\` more than once`);
  if (!/^\+?\d+$/.test(amount)) throw new JrError(`\`${amount}\` is not a count`);
  if (Number(amount) > LIMITS.chooseCount)
    throw new JrError(`cannot choose \`${amount}\` characters: the limit is ${LIMITS.chooseCount}`);
  const { randomInt } = cryptoModule();
  const pieces: string[] = [];
  for (let left = Number(amount); left > 0; left -= 4096) {
    pieces.push(Array.from({ length: Math.min(left, 4096) }, () => characters[randomInt(characters.length)]).join(''));
  }
  return pieces.join('');
}
