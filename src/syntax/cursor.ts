import { errorAt, type JrError } from '../diagnostics/error.js';
import { type Span, textOf } from '../diagnostics/source.js';
import type { ListFeature, Name, NamePath } from './ast.js';
import type { Lexer } from './lexer.js';
import { describeToken, type Token, type TokenKind } from './token.js';

const AFTER_ITEM: ReadonlySet<TokenKind> = new Set(['comment', 'eol', 'dedent']);
/** How many tokens the parser may look back at from the start of an item. */
const LOOK_BACK = 3;
const MOST_KEPT = 512;

/** An array that has been pushed to keeps room for 16 more, which would double the size of the tree. */
export function fitted<T>(elements: T[]): T[] {
  return elements.slice();
}

/** The parser's place in the tokens, and what it has noted on the way. */
export class Cursor {
  readonly listFeatures: ListFeature[] = [];
  /** How many expressions enclose the one that is being parsed. */
  depth = 0;
  next: Token;
  private index = 0;

  /** With a lexer, `tokens` are its own, and it is asked for more as they are needed. */
  constructor(
    private readonly tokens: readonly Token[],
    private readonly lexer?: Lexer,
  ) {
    this.next = this.peek(0);
  }

  peek(ahead: number): Token {
    const { tokens } = this;
    // The parser looks ahead one token at a time, or only a few.
    if (this.index + ahead >= tokens.length) this.lexer?.readMore();
    return tokens[Math.min(this.index + ahead, tokens.length - 1)]!;
  }

  /** Between items: lets go of the tokens that have been read, which would take more memory than the tree. */
  dropRead(): void {
    if (!this.lexer || this.index < MOST_KEPT) return;
    this.lexer.tokens.splice(0, this.index - LOOK_BACK);
    this.index = LOOK_BACK;
  }

  at(kind: TokenKind): boolean {
    return this.next.kind === kind;
  }

  atKeyword(keyword: string): boolean {
    const { kind, source, start, end } = this.next;
    return kind === 'name' && end - start === keyword.length && source.text.startsWith(keyword, start);
  }

  /** Whether the line ends `ahead` tokens from here. */
  lineEndsAt(ahead: number): boolean {
    const { kind } = this.peek(ahead);
    return kind === 'eol' || kind === 'eof' || kind === 'comment';
  }

  advance(): Token {
    const token = this.next;
    if (token.kind !== 'eof') this.next = this.tokens[++this.index] ?? this.peek(0);
    return token;
  }

  accept(kind: TokenKind): Token | undefined {
    return this.next.kind === kind ? this.advance() : undefined;
  }

  expect(kind: TokenKind, expected?: string): Token {
    if (this.next.kind !== kind) throw this.unexpected(expected ?? describeToken(kind));
    return this.advance();
  }

  unexpected(expected: string, help?: string): JrError {
    return errorAt(this.next, `expected ${expected}, but found ${describeToken(this.next.kind)}`, help);
  }

  name(expected: string = 'a name'): Name {
    const { source, start, end } = this.expect('name', expected);
    return { source, start, end, text: source.text.slice(start, end) };
  }

  /** path : NAME ('::' NAME)* */
  path(expected: string): NamePath {
    const names = [this.name(expected)];
    while (this.accept('::')) names.push(this.name());
    return names;
  }

  /** Parses `element`s separated by commas, up to and including `close`. A last comma is allowed. */
  separated<T>(close: ')' | ']', element: () => T): T[] {
    const elements: T[] = [];
    while (!this.at(close)) {
      elements.push(element());
      if (!this.accept(',')) break;
    }
    if (!this.accept(close)) throw this.unexpected(`',' or '${close}'`);
    return fitted(elements);
  }

  /** eol : COMMENT? (EOL | EOF). Returns the comment. */
  endOfLine(): string | undefined {
    const comment = this.accept('comment');
    if (!this.at('eof')) this.expect('eol');
    return comment && textOf(comment);
  }

  /** From `first` to the last token that has been read, leaving out the ends of lines and a comment before them. */
  spanFrom({ source, start }: Token): Span {
    let last = this.index - 1;
    while (AFTER_ITEM.has(this.tokens[last]!.kind)) last--;
    return { source, start, end: this.tokens[last]!.end };
  }

  needsLists(span: Span, description: string): void {
    this.listFeatures.push({ span, description });
  }
}
