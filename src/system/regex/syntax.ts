// The everyday part of Rust's regex syntax, as it applies to ASCII text. Anything else, a mistake included, is left to the crate.

/** The lowest and highest character of each range, one after the other: `azAZ`. */
type Ranges = string;

export type Pattern =
  | { readonly kind: 'set'; readonly ranges: Ranges; readonly isNegated: boolean }
  | { readonly kind: 'start' | 'end' }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly Pattern[] }
  | { readonly kind: 'repeat'; readonly part: Pattern; readonly min: number; readonly max: number };

// Well inside the crate's limits on nesting and size, so that what is accepted here is accepted there.
const LONGEST_PATTERN = 200;
const LARGEST_SIZE = 400;
/** To the crate, `\w`, `\d`, `.` and negations stand for many ranges of Unicode. */
const WIDE_SET_SIZE = 5;

const CLASSES: Readonly<Record<string, Ranges>> = { d: '09', s: '\t\r  ', w: '09AZ__az' };
const CONTROLS: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };
const SPECIAL = '\\.+*?()|[]{}^$';
const ESCAPABLE = `${SPECIAL}#&-~/"':=@,_ `;
const DIGITS = '0123456789';

const NOT_SIMPLE = Symbol('not simple');

class Parser {
  private at = 0;

  constructor(private readonly text: string) {}

  whole(): Pattern {
    const pattern = this.choice();
    if (this.at < this.text.length) throw NOT_SIMPLE;
    return pattern;
  }

  private accept(expected: string): boolean {
    const isThere = this.text.startsWith(expected, this.at);
    if (isThere) this.at += expected.length;
    return isThere;
  }

  private nextIsOneOf(characters: string): boolean {
    return this.at < this.text.length && characters.includes(this.text[this.at]!);
  }

  private take(): string {
    const character = this.text[this.at++];
    if (character === undefined || character < ' ' || character > '~') throw NOT_SIMPLE;
    return character;
  }

  /** choice : repeat* ('|' repeat*)* */
  private choice(): Pattern {
    const choices: Pattern[] = [];
    do {
      const parts: Pattern[] = [];
      while (this.at < this.text.length && !this.nextIsOneOf('|)')) parts.push(this.repeat());
      choices.push({ kind: 'sequence', parts });
    } while (this.accept('|'));
    return { kind: 'choice', parts: choices };
  }

  /** repeat : '^' | '$' | atom (bounds '?'?)? */
  private repeat(): Pattern {
    if (this.accept('^')) return { kind: 'start' };
    if (this.accept('$')) return { kind: 'end' };
    const part = this.atom();
    const bounds = this.bounds();
    if (!bounds) return part;
    // Laziness changes where a match ends, but not whether there is one.
    this.accept('?');
    return { kind: 'repeat', part, ...bounds };
  }

  /** bounds : '*' | '+' | '?' | '{' NUMBER (',' NUMBER?)? '}' */
  private bounds(): { readonly min: number; readonly max: number } | undefined {
    if (this.accept('*')) return { min: 0, max: Infinity };
    if (this.accept('+')) return { min: 1, max: Infinity };
    if (this.accept('?')) return { min: 0, max: 1 };
    if (!this.accept('{')) return undefined;
    const min = this.number();
    let max = min;
    if (this.accept(',')) max = this.nextIsOneOf('}') ? Infinity : this.number();
    if (!this.accept('}') || max < min) throw NOT_SIMPLE;
    return { min, max };
  }

  private number(): number {
    let digits = '';
    while (this.nextIsOneOf(DIGITS)) digits += this.take();
    if (digits === '' || digits.length > 3) throw NOT_SIMPLE;
    return Number(digits);
  }

  /** atom : '(' '?:'? choice ')' | set | '.' | class | literal */
  private atom(): Pattern {
    if (this.accept('(?:') || this.accept('(')) {
      const inner = this.choice();
      if (!this.accept(')')) throw NOT_SIMPLE;
      return inner;
    }
    if (this.accept('[')) return this.set();
    if (this.accept('.')) return { kind: 'set', ranges: '\n\n', isNegated: true };
    for (const letter in CLASSES) {
      const isNegated = this.accept(`\\${letter.toUpperCase()}`);
      if (isNegated || this.accept(`\\${letter}`)) return { kind: 'set', ranges: CLASSES[letter]!, isNegated };
    }
    return { kind: 'set', ranges: this.literal(SPECIAL).repeat(2), isNegated: false };
  }

  /** set : '[' '^'? ('-' | member) member* '-'? ']' */
  private set(): Pattern {
    const isNegated = this.accept('^');
    let ranges = this.accept('-') ? '--' : this.member();
    // After a first `-`, the crate takes a second for a literal or an operator, depending on what follows.
    if (ranges === '--' && this.nextIsOneOf('-')) throw NOT_SIMPLE;
    while (!this.accept(']')) {
      if (this.accept('-]')) return { kind: 'set', ranges: `${ranges}--`, isNegated };
      ranges += this.member();
    }
    return { kind: 'set', ranges, isNegated };
  }

  /** member : class | literal ('-' literal)? */
  private member(): Ranges {
    for (const letter in CLASSES) if (this.accept(`\\${letter}`)) return CLASSES[letter]!;
    const reserved = '[]-&~';
    const low = this.literal(reserved);
    const high = !this.text.startsWith('-]', this.at) && this.accept('-') ? this.literal(reserved) : low;
    if (high < low) throw NOT_SIMPLE;
    return low + high;
  }

  private literal(reserved: string): string {
    const isEscaped = this.accept('\\');
    const character = this.take();
    if (isEscaped && Object.hasOwn(CONTROLS, character)) return CONTROLS[character]!;
    if (isEscaped ? !ESCAPABLE.includes(character) : reserved.includes(character)) throw NOT_SIMPLE;
    return character;
  }
}

/** Roughly how large the pattern is once its repetitions are written out. */
function sizeOf(pattern: Pattern): number {
  switch (pattern.kind) {
    case 'set':
      return pattern.isNegated || pattern.ranges.includes('09') ? WIDE_SET_SIZE : 1;
    case 'repeat':
      return sizeOf(pattern.part) * Math.max(1, pattern.max === Infinity ? pattern.min : pattern.max);
    case 'sequence':
    case 'choice':
      return Math.max(
        1,
        pattern.parts.reduce((total, part) => total + sizeOf(part), 0),
      );
    default:
      return 1;
  }
}

/** Undefined unless the pattern is simple, and so also valid. */
export function parseSimplePattern(text: string): Pattern | undefined {
  if (text.length > LONGEST_PATTERN) return undefined;
  try {
    const pattern = new Parser(text).whole();
    return sizeOf(pattern) <= LARGEST_SIZE ? pattern : undefined;
  } catch (thrown) {
    if (thrown === NOT_SIMPLE) return undefined;
    throw thrown;
  }
}
