// The `[a-z]`, `[!.]` and `[[:digit:]]` of globs.

const NAMED_CLASSES = new Map([
  ['alnum', '\\p{L}0-9'],
  ['alpha', '\\p{L}'],
  ['ascii', '\\0-\\x7f'],
  ['blank', ' \\t'],
  ['cntrl', '\\p{Cc}'],
  ['digit', '0-9'],
  ['graph', '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}'],
  ['lower', '\\p{Ll}'],
  ['print', '\\P{Cc}'],
  ['punct', '\\p{P}\\p{S}'],
  ['space', '\\s'],
  ['upper', '\\p{Lu}'],
  ['word', '\\p{L}0-9_'],
  ['xdigit', '0-9A-Fa-f'],
]);

/** Matches a named class, a single character, or a range of characters. */
const MEMBER = /^(?:\[:([a-z]+):\]|\\?(.)(?:-(?!\])\\?(.))?)/su;

function escaped(character: string): string {
  return `\\u{${character.codePointAt(0)!.toString(16)}}`;
}

/** Reads the class that opens at `start`, as a test of one character. Returns undefined if the class is not closed. */
export function readClass(text: string, start: number): { test: RegExp; end: number } | undefined {
  const isNegated = text[start + 1] === '!' || text[start + 1] === '^';
  const first = start + (isNegated ? 2 : 1);
  let members = '';
  for (let at = first; at < text.length;) {
    if (text[at] === ']' && at > first)
      return { test: new RegExp(`[${isNegated ? '^' : ''}${members}]`, 'u'), end: at + 1 };
    const [member, name, low, high = low] = MEMBER.exec(text.slice(at))!;
    if (name !== undefined) members += NAMED_CLASSES.get(name) ?? '';
    else if (low!.codePointAt(0)! <= high!.codePointAt(0)!) members += `${escaped(low!)}-${escaped(high!)}`;
    at += member.length;
  }
  return undefined;
}
