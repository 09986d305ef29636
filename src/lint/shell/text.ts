// The text that a shell will get, with a stand-in for each `{{…}}`, and the way back to the justfile.
import type { Source, Span } from '../../diagnostics/source.js';
import { trimStart } from '../../diagnostics/text.js';
import type { Expression, Line } from '../../syntax/ast.js';
import { isContinued } from '../../syntax/line.js';
import { type Range, STAND_IN } from '../../syntax/stand-in.js';
import type { Token } from '../../syntax/token.js';
import { fragmentSpans } from '../tokens.js';

/** A stretch of the shell's text, and where it is written. */
interface Piece extends Range {
  readonly span: Span;
  readonly expression?: Expression;
}

/** An interpolation. Its span includes the braces. */
export interface Hole extends Piece {
  readonly expression: Expression;
}

export class ShellText {
  text = '';
  readonly holes: Hole[] = [];
  private readonly pieces: Piece[] = [];

  constructor(
    private readonly source: Source,
    private readonly tokens: readonly Token[],
  ) {}

  /** Adds the lines of one command, joined at their backslashes as a run joins them. */
  addCommand(lines: readonly Line[], sigils: string): this {
    for (const [index, line] of lines.entries()) {
      const [first] = line.fragments;
      const indentation = typeof first === 'string' ? first.length - trimStart(first).length : 0;
      this.addLine(line, index === 0 ? sigils.length : indentation, isContinued(line) ? 1 : 0);
    }
    return this;
  }

  addScript(lines: readonly Line[]): this {
    for (const line of lines) {
      this.addLine(line, 0, 0);
      this.text += '\n';
    }
    return this;
  }

  /** The same text with another stand-in. */
  textWith(standIn: string | ((hole: Hole) => string)): string {
    let text = '';
    let from = 0;
    for (const hole of this.holes) {
      text += this.text.slice(from, hole.pos) + (typeof standIn === 'string' ? standIn : standIn(hole));
      from = hole.end;
    }
    return text + this.text.slice(from);
  }

  holesIn({ pos, end }: Range): Hole[] {
    return this.holes.filter((hole) => hole.pos < end && hole.end > pos);
  }

  /** Where a range is written. One that cuts into an interpolation takes in all of it. */
  spanOf({ pos, end }: Range): Span {
    const first = this.pieceAt(pos);
    const last = this.pieceAt(Math.max(pos, end - 1));
    const start = first.expression && pos < first.end ? first.span.start : offsetIn(first, pos);
    const stop = last.expression ? last.span.end : offsetIn(last, end);
    return { source: this.source, start, end: Math.max(start, stop) };
  }

  /** The last piece that starts at or before `pos`. */
  private pieceAt(pos: number): Piece {
    let low = 0;
    let high = this.pieces.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.pieces[middle]!.pos <= pos) low = middle;
      else high = middle - 1;
    }
    return this.pieces[low]!;
  }

  private addLine(line: Line, skipped: number, dropped: number): void {
    for (const [index, span] of fragmentSpans(line, this.tokens).entries()) {
      const fragment = line.fragments[index]!;
      if (typeof fragment !== 'string') this.addHole(span, fragment);
      else {
        const isLast = index === line.fragments.length - 1;
        this.addLiteral(span.start + (index === 0 ? skipped : 0), span.end - (isLast ? dropped : 0));
      }
    }
  }

  private addHole(span: Span, expression: Expression): void {
    const hole = { pos: this.text.length, end: this.text.length + STAND_IN.length, span, expression };
    this.text += STAND_IN;
    this.pieces.push(hole);
    this.holes.push(hole);
  }

  private addLiteral(from: number, to: number): void {
    const parts = this.source.text.slice(from, to).split('{{{{');
    let start = from;
    for (const [index, part] of parts.entries()) {
      const text = index < parts.length - 1 ? `${part}{{` : part;
      const span = { source: this.source, start, end: start + text.length };
      this.pieces.push({ pos: this.text.length, end: this.text.length + text.length, span });
      this.text += text;
      start += part.length + '{{{{'.length;
    }
  }
}

function offsetIn({ pos, span }: Piece, offset: number): number {
  return Math.min(span.start + Math.max(0, offset - pos), span.end);
}
