import { errorAt, type JrError } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import type { Source, Span } from '../diagnostics/source.js';
import { ESCAPED_BRACES_HELP, nameCharacter, strayCharacterHelp } from './hints.js';
import type { Punctuation, Token, TokenKind } from './token.js';

/** A bracket that is still open. For a format string's `{{`, `quote` is the string's delimiter. */
interface OpenBracket {
  readonly symbol: string;
  readonly offset: number;
  readonly quote?: string;
}

const OPENERS: Readonly<Record<string, string>> = { ')': '(', ']': '[', '}': '{' };
const TAB = 9;
const SPACE = 32;
const NEWLINE = 10;
const RETURN = 13;
const BATCH_TOKENS = 256;

// A regular expression is machine code from the start, where a loop over the characters would be interpreted.
const NAME_REST = /[\w-]*/y;
const END_OF_TEXT = /\{\{|\n/g;

function isNameStart(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95;
}

function showIndentation(whitespace: string): string {
  return whitespace.replaceAll('\t', '␉').replaceAll(' ', '␠');
}

/** Turns a justfile into tokens. Blanks, and line ends inside brackets, leave none. */
export function tokenize(source: Source): Token[] {
  return new Lexer(source, 0).toEnd();
}

/** The tokens of the first item after `from`, which starts a line, with the comments above and the blank lines below. */
export function tokenizeItem(source: Source, from: number): Token[] {
  return new Lexer(source, from).toNextItem();
}

/** The tokens from the `{{` at `from` to its `}}`, as they would be in a recipe line. */
export function tokenizeInterpolation(source: Source, from: number): Token[] {
  return new Lexer(source, from).toEndOfInterpolation();
}

export class Lexer {
  private readonly text: string;
  /** Those read so far, less any that the reader has dropped. */
  readonly tokens: Token[] = [];
  private emitted = 0;
  private readonly indents: string[] = [''];
  private readonly brackets: OpenBracket[] = [];
  /** The `{{` of the recipe-line interpolation that is being read. */
  private interpolation: Token | undefined;
  /** Whether a `:` has been seen, so that the next indented block is a recipe body. */
  private bodyExpected = false;
  private inBody = false;

  constructor(
    private readonly source: Source,
    private at: number,
  ) {
    this.text = source.text;
  }

  toEnd(): Token[] {
    while (this.at < this.text.length) this.step();
    return this.finish();
  }

  /** Adds to `tokens`, unless they end with the end of the file already. */
  readMore(): void {
    if (this.tokens.at(-1)?.kind === 'eof') return;
    const enough = this.emitted + BATCH_TOKENS;
    while (this.emitted < enough && this.at < this.text.length) this.step();
    if (this.at >= this.text.length) this.finish();
  }

  toNextItem(): Token[] {
    let hasHeader = false;
    while (this.at < this.text.length) {
      if (this.atUnindentedLine()) {
        if (hasHeader) break;
        hasHeader = !/^\uFEFF?[#[\r\n]/.test(this.text.slice(this.at, this.at + 2));
      }
      this.step();
    }
    return this.finish();
  }

  toEndOfInterpolation(): Token[] {
    this.openInterpolation();
    while (this.interpolation && this.at < this.text.length) this.token();
    return this.finish();
  }

  private atUnindentedLine(): boolean {
    if (this.brackets.length > 0 || this.interpolation) return false;
    const previous = this.tokens.at(-1);
    if (previous && (previous.kind !== 'eol' || previous.end !== this.at)) return false;
    return this.endOfBlanks(this.at) === this.at && this.lineEndAt(this.at) === 0;
  }

  private step(): void {
    const { text } = this;
    if (this.at === 0 || text.charCodeAt(this.at - 1) === NEWLINE) this.lineStart();
    if (this.at >= text.length) return;
    if (this.inBody && !this.interpolation) this.bodyText();
    else this.token();
    if (this.emitted > LIMITS.tokensPerFile)
      throw this.error(`the file has more than the limit of ${LIMITS.tokensPerFile} tokens`);
  }

  private finish(): Token[] {
    if (this.interpolation) throw errorAt(this.interpolation, 'this `{{` is never closed', ESCAPED_BRACES_HELP);
    while (this.indents.length > 1) this.dedent();
    this.emit('eof', 0);
    return this.tokens;
  }

  private span(start: number, length: number): Span {
    return { source: this.source, start, end: start + length };
  }

  private error(message: string, help?: string, length: number = 1): JrError {
    return errorAt(this.span(this.at, length), message, help ?? (this.interpolation && ESCAPED_BRACES_HELP));
  }

  private emit(kind: TokenKind, length: number): void {
    this.tokens.push({ kind, source: this.source, start: this.at, end: this.at + length });
    this.at += length;
    this.emitted++;
  }

  private endOfBlanks(from: number): number {
    let end = from;
    for (let code = this.text.charCodeAt(end); code === SPACE || code === TAB; code = this.text.charCodeAt(end)) end++;
    return end;
  }

  /** The length of the line end at `offset`: 1, 2, or 0 if there is none. */
  private lineEndAt(offset: number): number {
    const code = this.text.charCodeAt(offset);
    return code === NEWLINE ? 1 : code === RETURN && this.text.charCodeAt(offset + 1) === NEWLINE ? 2 : 0;
  }

  private lineStart(): void {
    const end = this.endOfBlanks(this.at);
    if (this.brackets.length > 0 || this.interpolation || end === this.text.length || this.lineEndAt(end) > 0) {
      this.at = end;
      return;
    }
    const whitespace = this.text.slice(this.at, end);
    const current = this.indents.at(-1)!;
    if (whitespace === current || (this.inBody && whitespace.startsWith(current))) {
      this.at += current.length;
    } else if (this.indents.includes(whitespace)) {
      while (this.indents.at(-1) !== whitespace) this.dedent();
      this.at = end;
    } else {
      this.indent(whitespace, current);
    }
  }

  private indent(whitespace: string, current: string): void {
    const help = 'indent every line of a recipe with the same spaces or tabs';
    const significant = this.inBody ? whitespace.slice(0, current.length) : whitespace;
    if (significant.includes(' ') && significant.includes('\t')) {
      throw this.error(
        `this indentation mixes tabs and spaces: \`${showIndentation(significant)}\``,
        help,
        whitespace.length,
      );
    }
    if (!whitespace.startsWith(current)) {
      throw this.error(
        `this line is indented with \`${showIndentation(whitespace)}\`, but the lines above with \`${showIndentation(current)}\``,
        help,
        whitespace.length,
      );
    }
    this.indents.push(whitespace);
    this.emit('indent', whitespace.length);
    this.inBody = this.bodyExpected;
  }

  private dedent(): void {
    this.emit('dedent', 0);
    this.indents.pop();
    this.bodyExpected = this.inBody = false;
  }

  /** Where the literal text of a recipe line ends: at an interpolation, or with the line. */
  private endOfText(): number {
    const { text } = this;
    END_OF_TEXT.lastIndex = this.at;
    while (END_OF_TEXT.test(text)) {
      const after = END_OF_TEXT.lastIndex;
      if (text.charCodeAt(after - 1) === NEWLINE)
        return after - (after - 2 >= this.at && text.charCodeAt(after - 2) === RETURN ? 2 : 1);
      if (!text.startsWith('{{', after)) return after - 2;
      END_OF_TEXT.lastIndex += 2;
    }
    return text.length;
  }

  private bodyText(): void {
    const { text } = this;
    const end = this.endOfText();
    if (end > this.at) this.emit('text', end - this.at);
    if (end === text.length) return;
    const lineEnd = this.lineEndAt(end);
    if (lineEnd > 0) return this.emit('eol', lineEnd);
    this.openInterpolation();
  }

  private openInterpolation(): void {
    this.emit('{{', 2);
    this.interpolation = this.tokens.at(-1);
  }

  private token(): void {
    const { text } = this;
    let { at } = this;
    let code = text.charCodeAt(at);
    while (code === SPACE || code === TAB) code = text.charCodeAt(++at);
    this.at = at;
    if (isNameStart(code)) {
      NAME_REST.lastIndex = at;
      NAME_REST.test(text);
      return this.emit('name', NAME_REST.lastIndex - at);
    }
    if (at === text.length) return;
    const character = text[at]!;
    const next = text[at + 1];
    switch (character) {
      case '\n':
      case '\r':
        return this.lineEnd();
      case '#':
        return this.comment();
      case '\\':
        return this.continuation();
      case '"':
      case "'":
      case '`':
        return this.string();
      case '(':
      case '[':
      case '{':
        this.brackets.push({ symbol: character, offset: at });
        return this.emit(character, 1);
      case '}':
        if (next !== '}' || !this.interpolation || this.brackets.length > 0) return this.closeBracket(character);
        this.interpolation = undefined;
        return this.emit('}}', 2);
      case ')':
      case ']':
        return this.closeBracket(character);
      case ':':
        if (next === '=' || next === ':') return this.emit(`:${next}`, 2);
        this.bodyExpected = true;
        return this.emit(':', 1);
      case '!':
      case '=':
        return next === '=' || next === '~' ? this.emit(`${character}${next}`, 2) : this.emit(character, 1);
      case '+':
        return next === '+' ? this.emit('++', 2) : this.emit('+', 1);
      case '&':
      case '|':
        if (next === character) return this.emit((character + next) as Punctuation, 2);
        this.at++;
        throw this.error(`expected a second \`${character}\``);
      case '$':
      case '*':
      case ',':
      case '/':
      case '?':
      case '@':
        return this.emit(character, 1);
      case '\uFEFF':
        return this.emit('bom', 1);
      default:
        throw this.strayCharacter();
    }
  }

  private strayCharacter(): JrError {
    const character = String.fromCodePoint(this.text.codePointAt(this.at)!);
    return this.error(
      `unexpected ${nameCharacter(character)}`,
      strayCharacterHelp(this.source, this.at, character, this.interpolation !== undefined),
      character.length,
    );
  }

  private expectLineEnd(offset: number): number {
    const length = this.lineEndAt(offset);
    if (length === 0)
      throw this.error('a carriage return must be followed by a line feed', 'save the file with LF or CRLF line ends');
    return length;
  }

  private lineEnd(): void {
    const length = this.expectLineEnd(this.at);
    if (this.brackets.length > 0 || this.interpolation) this.at += length;
    else this.emit('eol', length);
  }

  private comment(): void {
    let end = this.text.indexOf('\n', this.at);
    if (end < 0) end = this.text.length;
    else if (this.text[end - 1] === '\r') end--;
    this.emit('comment', end - this.at);
  }

  private continuation(): void {
    const next = this.text.codePointAt(this.at + 1);
    if (next === undefined) throw this.error('the file ends after a `\\`');
    if (next !== NEWLINE && next !== RETURN) {
      throw this.error(
        `\`\\${String.fromCodePoint(next)}\` means nothing here`,
        'a `\\` continues a line only as its very last character',
      );
    }
    this.at = this.endOfBlanks(this.at + 1 + this.expectLineEnd(this.at + 1));
  }

  private closeBracket(symbol: ')' | ']' | '}'): void {
    const open = this.brackets.at(-1);
    if (open?.quote !== undefined && this.text.startsWith('}}', this.at))
      return this.stringFrom(this.at + 2, open.quote, 'resumed');
    if (open === undefined) throw this.error(`\`${symbol}\` has nothing to close`);
    if (open.symbol !== OPENERS[symbol]) {
      throw this.error(
        `\`${symbol}\` does not match the \`${open.symbol}\` on line ${this.source.position(open.offset).line}`,
      );
    }
    this.brackets.pop();
    this.emit(symbol, 1);
  }

  private string(): void {
    const { text, at } = this;
    const mark = text[at]!;
    const quote = text[at + 1] === mark && text[at + 2] === mark ? mark.repeat(3) : mark;
    const previous = this.tokens.at(-1);
    const isFormat =
      mark !== '`' &&
      previous?.kind === 'name' &&
      previous.start === at - 1 &&
      previous.end === at &&
      text[at - 1] === 'f';
    this.stringFrom(at + quote.length, quote, isFormat ? 'format' : 'plain');
  }

  /** Reads to the closing quote or, in a format string, to the next interpolation. */
  private stringFrom(start: number, quote: string, mode: 'plain' | 'format' | 'resumed'): void {
    const { text } = this;
    for (let end = start; end < text.length; end++) {
      const character = text[end];
      if (character === '\\' && quote[0] === '"') {
        if (mode === 'plain' || !text.startsWith('{{{{', end + 1)) end++;
      } else if (character === '{' && mode !== 'plain' && text[end + 1] === '{') {
        if (text.startsWith('{{{{', end)) {
          end += 3;
          continue;
        }
        if (mode === 'format') this.brackets.push({ symbol: '{{', offset: end, quote });
        return this.emit(mode === 'format' ? 'format-start' : 'format-middle', end + 2 - this.at);
      } else if (character === quote[0] && text.startsWith(quote, end)) {
        if (mode === 'resumed') this.brackets.pop();
        return this.emit(
          mode === 'resumed' ? 'format-end' : character === '`' ? 'backtick' : 'string',
          end + quote.length - this.at,
        );
      }
    }
    throw this.error(
      `this ${quote[0] === '`' ? 'backtick' : 'string'} is never closed`,
      undefined,
      mode === 'resumed' ? 2 : quote.length,
    );
  }
}
