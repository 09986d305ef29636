function isLower(character: string): boolean {
  return /\p{Lowercase}/u.test(character);
}

function isUpper(character: string): boolean {
  return /\p{Uppercase}/u.test(character);
}

/** Splits at anything but letters and digits, before the `B` of `aB`, and before the `B` of `ABc`. */
function wordsOf(text: string): string[][] {
  const words: string[][] = [];
  for (const run of text.match(/[\p{Alphabetic}\p{N}]+/gu) ?? []) {
    const characters = [...run];
    let word: string[] = [];
    // Digits and letters without case carry on the case before them.
    let lastCase: 'lower' | 'upper' | undefined;
    for (const [index, character] of characters.entries()) {
      const next = characters[index + 1] ?? '';
      if (lastCase === 'upper' && isUpper(character) && isLower(next)) {
        words.push(word);
        [word, lastCase] = [[character], undefined];
        continue;
      }
      word.push(character);
      lastCase = isLower(character) ? 'lower' : isUpper(character) ? 'upper' : lastCase;
      if (lastCase === 'lower' && isUpper(next)) {
        words.push(word);
        [word, lastCase] = [[], undefined];
      }
    }
    words.push(word);
  }
  return words;
}

function lower(word: readonly string[]): string {
  return word
    .map((character, index) => (character === 'Σ' && index === word.length - 1 ? 'ς' : character.toLowerCase()))
    .join('');
}

function upper(word: readonly string[]): string {
  return word.join('').toUpperCase();
}

function capital(word: readonly string[]): string {
  return upper(word.slice(0, 1)) + lower(word.slice(1));
}

const WORD_CASES = { lower, upper, capital };
type WordCase = keyof typeof WORD_CASES;

export function recase(text: string, separator: string, first: WordCase, rest: WordCase = first): string {
  return wordsOf(text)
    .map((word, index) => WORD_CASES[index === 0 ? first : rest](word))
    .join(separator);
}

export function capitalize(text: string): string {
  return Array.from(text, (character, index) => (index === 0 ? character.toUpperCase() : character.toLowerCase())).join(
    '',
  );
}
