import { eastAsianWidth } from 'get-east-asian-width';

// Unicode's White_Space. JavaScript's own set adds U+FEFF and lacks U+0085.
const SPACE = '\\t-\\r \\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000';
const ONE_SPACE = new RegExp(`[${SPACE}]`);
const SPACES = new RegExp(`[${SPACE}]+`);

export function isSpace(character: string): boolean {
  const code = character.charCodeAt(0);
  return (code <= 32 || code >= 0x85) && ONE_SPACE.test(character);
}

export function trimStart(text: string): string {
  let start = 0;
  while (start < text.length && isSpace(text[start]!)) start++;
  return text.slice(start);
}

export function trimEnd(text: string): string {
  let end = text.length;
  while (end > 0 && isSpace(text[end - 1]!)) end--;
  return text.slice(0, end);
}

export function trim(text: string): string {
  return trimEnd(trimStart(text));
}

export function words(text: string): string[] {
  return text.split(SPACES).filter((word) => word !== '');
}

/** Lines without their ends. A final line end adds no empty line. */
export function lines(text: string): string[] {
  const all = text.split(/\r?\n/);
  if (all.at(-1) === '') all.pop();
  return all;
}

/** Orders by UTF-8 bytes. JavaScript's `<` orders by UTF-16 units, which differs above U+FFFF. */
export function compareText(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

/** Orders ASCII names, for which `<` is right and quick. */
export function compareNames(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** How many terminal columns `text` takes. */
export function displayWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  // An emoji sequence is drawn as one wide glyph, however many code points it has.
  const emoji =
    /\p{Emoji}(?:\uFE0F|\p{Emoji_Modifier})(?:\u200D\p{Extended_Pictographic}[\uFE0F\p{Emoji_Modifier}]?)*|\p{Emoji_Presentation}(?:\u200D\p{Extended_Pictographic}[\uFE0F\p{Emoji_Modifier}]?)+/gu;
  let width = 0;
  for (const character of text.replaceAll('\r\n', ' ').replace(emoji, '  ')) {
    if (/[\p{Default_Ignorable_Code_Point}\p{Grapheme_Extend}\u1160-\u11FF]/u.test(character)) continue;
    width += eastAsianWidth(character.codePointAt(0)!);
  }
  return width;
}

/** Writes control characters as `\xNN`, so that the text leaves the terminal alone. */
export function escapeControls(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** Cuts the text into the parts that some occurrence of a word covers, and the parts between those. */
export function partsCoveredBy(text: string, wanted: Iterable<string>): { text: string; isCovered: boolean }[] {
  const ranges: [start: number, end: number][] = [];
  for (const word of wanted) {
    for (let at = word === '' ? -1 : text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1))
      ranges.push([at, at + word.length]);
  }
  const parts: { text: string; isCovered: boolean }[] = [];
  let done = 0;
  for (const [start, end] of ranges.sort(([a], [b]) => a - b)) {
    if (start > done) parts.push({ text: text.slice(done, start), isCovered: false });
    if (start > done || parts.length === 0) parts.push({ text: '', isCovered: true });
    parts.at(-1)!.text += text.slice(Math.max(start, done), end);
    done = Math.max(done, end);
  }
  return done === text.length ? parts : [...parts, { text: text.slice(done), isCovered: false }];
}

/** Writes control characters as escapes, so that the text stays on its line and cannot control the terminal. */
export function printable(text: string): string {
  return escapeControls(text.replaceAll('\n', '\\n'));
}
