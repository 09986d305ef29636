import { isTerminal, STDIN } from '../../system/output.js';
import { ColorState, withoutColors } from './color-state.js';
import type { Line } from './open-line.js';
import { completeLength, LONGEST_HELD_LINE } from './text.js';

/** A carriage return, or an escape sequence that goes to the first column or erases the line. */
const REDRAW = /\r|\x1b\[(?:[01]?G|2K)/;
/**
 * Splits text into the pieces that are drawn, and the sequences between them that take the cursor back to the margin.
 */
const BREAK = /(\r?\n|\r|\x1b\[[01]?G)/;
const ERASE_LINE = '\x1b[2K';
const ERASE_REST_OF_LINE = '\x1b[K';
/** After this long, an unfinished line is shown, since it may be a question that waits for its answer. */
const PAUSE_MS = 500;
const QUESTION = /[ ?:>]$/;

/** Puts a prefix before each line of one stream of one recipe. A line is held until it ends, is redrawn or pauses. */
export class PrefixedWriter {
  private readonly colors = new ColorState();
  private held = '';
  /** Whether the current line is being shown before its end. */
  private isLive = false;
  /** Whether some of the current line has been shown. */
  private isStarted = false;
  /** Whether the cursor has gone back over the prefix. */
  private isAtMargin = false;
  private isClosed = false;
  /** Whether what is typed is echoed after the current line. */
  private isQuestion = false;
  private pause: NodeJS.Timeout | undefined;

  constructor(
    private readonly line: Line,
    private readonly prefix: string,
  ) {}

  take(more: string): boolean {
    if (this.isQuestion && more.search(REDRAW) !== 0) this.line.end();
    this.isQuestion = false;
    const text = this.held + more;
    const lastBreak = more.lastIndexOf('\n');
    const lineStart = lastBreak < 0 ? 0 : this.held.length + lastBreak + 1;
    const isDue =
      (this.isLive && lineStart === 0) ||
      // A background process may write after its recipe has ended, and nothing would flush that text later.
      this.isClosed ||
      text.length - lineStart > LONGEST_HELD_LINE ||
      REDRAW.test(text.slice(lineStart));
    const end = isDue ? completeLength(text) : lineStart;
    this.held = text.slice(end);
    if (end > 0) this.cancelPause();
    if (this.held !== '') this.pause ??= setTimeout(() => this.showHeld(), PAUSE_MS).unref();
    return this.emit(text.slice(0, end));
  }

  /** Ends the line that has been started, if there is one. */
  endLine(): void {
    const { held } = this;
    this.held = '';
    this.cancelPause();
    // Programs often switch a colour off after their last line end.
    if (withoutColors(held) === '') this.colors.follow(held);
    else this.emit(held);
    this.line.end();
    this.isLive = false;
    this.isStarted = false;
  }

  close(): void {
    this.endLine();
    this.isClosed = true;
  }

  private cancelPause(): void {
    clearTimeout(this.pause);
    this.pause = undefined;
  }

  private showHeld(): void {
    this.pause = undefined;
    const text = this.held.slice(0, completeLength(this.held));
    const shown = withoutColors(text);
    if (shown === '') return;
    this.held = this.held.slice(text.length);
    try {
      this.emit(text);
    } catch {
      // The next write will meet the same fault, and can then fail a recipe with it.
    }
    this.isQuestion = this.line.awaitAnswer !== undefined && QUESTION.test(shown) && isTerminal(STDIN);
    if (this.isQuestion) this.line.awaitAnswer!();
  }

  private emit(text: string): boolean {
    if (text === '') return true;
    const isSimple = !this.isLive && this.colors.isPlain && !text.includes('\r') && !text.includes('\x1b');
    const decorated = isSimple ? this.prefixLines(text) : this.prefixPieces(text);
    this.isLive = !text.endsWith('\n');
    if (decorated !== '' || !this.isLive) this.isStarted = this.isLive && !decorated.endsWith('\n');
    return this.line.write(decorated);
  }

  private prefixLines(text: string): string {
    this.isAtMargin = false;
    return this.prefix + text.slice(0, -1).replaceAll('\n', `\n${this.prefix}`) + text.at(-1);
  }

  private prefixPieces(text: string): string {
    // Erasing the whole line would take the prefix with it.
    const pieces = text.replaceAll(ERASE_LINE, `\r${ERASE_REST_OF_LINE}`).split(BREAK);
    let isOpen = this.line.isOpen;
    // Another recipe's output has ended the line, so there is nothing left to draw over or to end.
    let wasEnded = this.isStarted && !isOpen;
    let result = '';
    for (let index = 0; index < pieces.length; index += 2) {
      const [drawn, ending = ''] = [pieces[index]!, pieces[index + 1]];
      const endsLine = ending.endsWith('\n');
      const needsPrefix = !isOpen || this.isAtMargin;
      if (needsPrefix && withoutColors(drawn) === '') {
        this.colors.follow(drawn);
        if (isOpen) result += ending;
        else if (endsLine && !wasEnded) result += this.prefix + ending;
      } else {
        result += (needsPrefix ? this.prefix : '') + (drawn === '' ? '' : this.colors.enclose(drawn)) + ending;
        isOpen = true;
        wasEnded = false;
        this.isAtMargin = ending !== '';
      }
      if (endsLine) isOpen = wasEnded = false;
    }
    return result;
  }
}
