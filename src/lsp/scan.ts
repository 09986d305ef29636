// Reads the text before a cursor. Unlike the lexer it accepts anything, since that text is seldom finished.

export interface Word {
  /** A name or punctuation as it is typed, or a string without its quotes. */
  readonly text: string;
  readonly kind: 'name' | 'string' | 'symbol';
  /** How many brackets are open around it. */
  readonly depth: number;
}

export interface Bracket {
  readonly symbol: string;
  /** The index of its own word. */
  readonly index: number;
  /** For the `{{` of a format string, the quote that ends the string. */
  readonly quote?: string;
}

export interface Scan {
  /** Those of the last line, and of the lines that brackets or `\` join to it. */
  readonly words: readonly Word[];
  readonly brackets: readonly Bracket[];
  /** What the text ends in. */
  readonly state: 'code' | 'string' | 'comment' | 'body';
}

const TOKEN = /[A-Za-z_][\w-]*|:=|::|&&|"""|'''|```|\\\r?\n|[^]/y;

class Scanner implements Scan {
  words: Word[] = [];
  readonly brackets: Bracket[] = [];
  state: Scan['state'] = 'code';
  private at = 0;

  constructor(private readonly text: string) {
    this.startLine();
    while (this.at < text.length) {
      if (this.state === 'body') this.bodyText();
      else this.token();
    }
  }

  private startLine(): void {
    this.words = [];
    this.state = /[ \t]/.test(this.text[this.at] ?? '') ? 'body' : 'code';
  }

  private add(text: string, kind: Word['kind']): void {
    this.words.push({ text, kind, depth: this.brackets.length });
  }

  private open(symbol: string, quote?: string): void {
    this.add(symbol, 'symbol');
    this.brackets.push({ symbol, index: this.words.length - 1, ...(quote && { quote }) });
    this.state = 'code';
  }

  private skip(prefix: string): boolean {
    const found = this.text.startsWith(prefix, this.at);
    if (found) this.at += prefix.length;
    return found;
  }

  private bodyText(): void {
    if (this.skip('{{{{')) return;
    if (this.skip('{{')) this.open('{{');
    else if (this.skip('\n')) this.startLine();
    else this.at++;
  }

  private token(): void {
    const inner = this.brackets.at(-1);
    if (inner?.symbol === '{{' && this.skip('}}')) {
      this.brackets.pop();
      if (inner.quote) this.string(inner.quote, true);
      else this.state = 'body';
      return;
    }
    const isFormat = this.text[this.at - 1] === 'f' && this.words.at(-1)?.text === 'f';
    TOKEN.lastIndex = this.at;
    const token = TOKEN.exec(this.text)![0];
    this.at += token.length;
    if (token === '\n' && !inner) this.startLine();
    else if (token === '#') this.comment();
    else if (/^["'`]/.test(token)) this.string(token, isFormat);
    else if (/^[([{]/.test(token)) this.open(token);
    else if (/^[^\s\\]/.test(token)) {
      if (/^[)\]}]/.test(token) && inner?.symbol !== '{{') this.brackets.pop();
      this.add(token, /^[A-Za-z_]/.test(token) ? 'name' : 'symbol');
    }
  }

  private comment(): void {
    const end = this.text.indexOf('\n', this.at);
    this.at = end < 0 ? this.text.length : end;
    if (end < 0) this.state = 'comment';
  }

  private string(quote: string, isFormat: boolean): void {
    const { text, at: start } = this;
    while (this.at < text.length) {
      const end = this.at;
      if (this.skip(quote)) return this.add(text.slice(start, end), 'string');
      if (isFormat && this.skip('{{{{')) continue;
      if (isFormat && this.skip('{{')) return this.open('{{', quote);
      this.at += quote[0] === '"' && text[end] === '\\' ? 2 : 1;
    }
    this.add(text.slice(start), 'string');
    this.state = 'string';
  }
}

/** `text` must begin at the start of a line. An indented line is taken for a recipe's. */
export function scan(text: string): Scan {
  return new Scanner(text);
}
