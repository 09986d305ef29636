// Ranges for the public tree. The compiler keeps few, so the rest are found from the tokens around them.
import type { Span } from '../diagnostics/source.js';
import { firstTokenAt } from '../lint/tokens.js';
import type { Token, TokenKind } from '../syntax/token.js';
import type { Position, Range } from './public.js';

export class Places {
  private readonly lines: Uint32Array;
  private readonly columns: Uint32Array;

  /** Every position is worked out in one pass, since a long line may hold thousands of nodes. */
  constructor(
    readonly text: string,
    readonly tokens: readonly Token[],
  ) {
    this.lines = new Uint32Array(text.length + 1);
    this.columns = new Uint32Array(text.length + 1);
    let [offset, line, column] = [0, 1, 1];
    for (const character of `${text} `) {
      this.lines.fill(line, offset, offset + character.length);
      this.columns.fill(column, offset, offset + character.length);
      offset += character.length;
      if (character === '\n') [line, column] = [line + 1, 1];
      else column += character < '\x80' ? 1 : Buffer.byteLength(character);
    }
  }

  range(start: number, end: number): Range {
    return { start: this.position(start), end: this.position(end) };
  }

  of({ start, end }: Span): Range {
    return this.range(start, end);
  }

  textOf({ start, end }: Range): string {
    return this.text.slice(start.offset, end.offset);
  }

  /** Moves a start back over the token before it, if that is of one of these kinds. */
  backOver(start: number, ...kinds: TokenKind[]): number {
    const token = this.tokens[firstTokenAt(this.tokens, start) - 1];
    return token && kinds.includes(token.kind) ? token.start : start;
  }

  /** Where the first token of this kind ends, from `offset` on. */
  endOfNext(kind: TokenKind, offset: number): number {
    let index = firstTokenAt(this.tokens, offset);
    while (this.tokens[index]!.kind !== kind) index++;
    return this.tokens[index]!.end;
  }

  isNext(kind: TokenKind, offset: number): boolean {
    return this.tokens[firstTokenAt(this.tokens, offset)]?.kind === kind;
  }

  private position(offset: number): Position {
    return { offset, line: this.lines[offset]!, column: this.columns[offset]! };
  }
}
