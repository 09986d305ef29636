const TAB_STOP = 4;

function expandTabs(text: string): string {
  let added = 0;
  return text.replace(/\t/g, (_, index: number) => {
    const width = TAB_STOP - ((index + added) % TAB_STOP);
    added += width - 1;
    return ' '.repeat(width);
  });
}

/** Where the line's last stretch of nothing but spaces and one of `-`, `*` or `_` starts. */
function ruleStartOf(text: string): number {
  const mark = text.trimEnd().at(-1);
  if (mark !== '-' && mark !== '*' && mark !== '_') return Infinity;
  let start = text.length;
  while (text[start - 1] === mark || text[start - 1] === ' ') start--;
  return start;
}

/** A line whose markers are taken off from the left. No step reads more than it takes, as there may be millions. */
export class Line {
  private readonly text: string;
  private readonly ruleStart: number;
  private column = 0;
  private contentColumn = 0;

  constructor(readonly raw: string) {
    this.text = expandTabs(raw);
    this.ruleStart = ruleStartOf(this.text);
    this.take(0);
  }

  get indent(): number {
    return this.contentColumn - this.column;
  }

  get isBlank(): boolean {
    return this.contentColumn >= this.text.length;
  }

  /** What follows the indentation. */
  get content(): string {
    return this.text.slice(this.contentColumn);
  }

  /** Whether the content is a thematic break, such as `* * *`. */
  get isRule(): boolean {
    return this.contentColumn >= this.ruleStart && /^(?:\S *){3}/.test(this.content);
  }

  take(columns: number): void {
    this.column += columns;
    this.contentColumn = Math.max(this.contentColumn, this.column);
    while (this.text[this.contentColumn] === ' ') this.contentColumn++;
  }
}
