/** A stretch of a source, as offsets. Lines and columns are worked out only when someone asks. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** Where an offset falls. Lines and columns count from one. */
export interface Position {
  readonly line: number;
  /** In UTF-8 bytes, which is how just reports columns to editors. */
  readonly column: number;
  readonly lineStart: number;
}

export class Source {
  private lineStarts: number[] | undefined;

  constructor(
    /** The absolute path. */
    readonly path: string,
    /** The path as diagnostics show it. */
    readonly label: string,
    readonly text: string,
  ) {}

  position(offset: number): Position {
    const starts = (this.lineStarts ??= findLineStarts(this.text));
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    const lineStart = starts[low]!;
    return { line: low + 1, column: Buffer.byteLength(this.text.slice(lineStart, offset)) + 1, lineStart };
  }

  /** The line that holds `offset`, without its line end. */
  lineAt(offset: number): string {
    const { lineStart } = this.position(offset);
    const end = this.text.indexOf('\n', lineStart);
    return this.text.slice(lineStart, end < 0 ? undefined : end).replace(/\r$/, '');
  }
}

/** A final newline starts no line, so the end of the file belongs to the last line with text. */
function findLineStarts(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf('\n'); at >= 0 && at + 1 < text.length; at = text.indexOf('\n', at + 1))
    starts.push(at + 1);
  return starts;
}

export function textOf(span: Span): string {
  return span.source.text.slice(span.start, span.end);
}

/** Whether `offset` is in the span or at its end, where a cursor may be. */
export function contains({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

export function lineOf(span: Span): number {
  return span.source.position(span.start).line;
}
