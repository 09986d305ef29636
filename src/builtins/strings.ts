import { BoundedText, tooLong } from '../diagnostics/bounded-text.js';
import { JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import { words } from '../diagnostics/text.js';
import { joined, type Value } from '../model/value.js';
import { cryptoModule } from '../system/builtin.js';

/** The text as it has to be written between a shell's single quotes. */
export function inSingleQuotes(text: string): string {
  return replace(text, "'", "'\\''");
}

/** The text as it has to be written between a shell's double quotes. */
export function inDoubleQuotes(text: string): string {
  return text.replace(/["$\\`]/g, '\\$&');
}

export function quote(text: string): string {
  return `'${inSingleQuotes(text)}'`;
}

/** Calls `visit` with the offset of each match. An empty text matches at both ends and between any two characters. */
function forEachMatch(text: string, wanted: string, visit: (offset: number) => void): void {
  if (wanted !== '')
    for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + wanted.length)) visit(at);
  else for (let at = 0; at <= text.length; at += (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1) visit(at);
}

/** `split` and `replaceAll` would take dozens of bytes for each match. */
export function replace(text: string, from: string, to: string): string {
  let length = text.length;
  if (to.length > from.length) {
    forEachMatch(text, from, () => {
      if ((length += to.length - from.length) > LIMITS.builtLength) throw tooLong();
    });
  }
  const result = new BoundedText();
  let done = 0;
  forEachMatch(text, from, (offset) => {
    if (offset > done) result.add(text.slice(done, offset));
    result.add(to);
    done = offset + from.length;
  });
  result.add(text.slice(done));
  return result.text();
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
