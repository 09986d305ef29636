// On a terminal, progress bars that move at once keep a row each. The cursor rests in the lowest.
import { displayWidth } from '../../diagnostics/text.js';
import { withoutColors } from './color-state.js';
import type { Line, OpenLine } from './open-line.js';
import { bytesOf } from './text.js';

const SAVE_CURSOR = '\x1b7';
const RESTORE_CURSOR = '\x1b8';
const MARGIN = /\r|\x1b\[[01]?G/;
/** Matches the escape sequences that erase the rest of the row, or that hide or show the cursor. */
const STAYS_IN_PLACE = /\x1b\[(?:0?K|\?25[hl])/g;

interface TerminalSize {
  readonly columns: number;
  readonly rows: number;
}

/** Rows can be counted only while no bar wraps or moves the cursor by itself. */
function fitsInRow(text: string, columns: number): boolean {
  return text.split(MARGIN).every((frame) => {
    const shown = bytesOf(withoutColors(frame).replace(STAYS_IN_PLACE, '')).toString();
    return !/\p{Cc}/u.test(shown) && displayWidth(shown) < columns;
  });
}

interface Bar {
  readonly line: OpenLine;
  /** What has been drawn since the cursor was last at the left margin. */
  frame: string;
}

export class BarStack {
  /** The bars from the top down. A row is undefined once its bar has ended. */
  private rows: (Bar | undefined)[] = [];

  constructor(private readonly size: () => TerminalSize) {}

  /** Makes a line that stays open when other bars start below it. */
  add(line: OpenLine): Line {
    const bar: Bar = { line, frame: '' };
    const isOpen = (): boolean => line.isOpen || this.heightOf(bar) > 0;
    return {
      get isOpen() {
        return isOpen();
      },
      write: (text) => this.write(bar, text),
      end: () => (this.heightOf(bar) > 0 ? void this.write(bar, '\n') : line.end()),
      awaitAnswer: (): void => {
        this.rows = [];
        // A row of spaces wraps only if the cursor has not gone to the start of a row already.
        line.ending = `${' '.repeat(this.size().columns)}\r`;
      },
    };
  }

  /** Any other output ends the lowest line, and jr then no longer knows where the bars above it are. */
  private get lowest(): Bar | undefined {
    const bar = this.rows.at(-1);
    return bar?.line.isOpen ? bar : undefined;
  }

  private get hasRoom(): boolean {
    return this.lowest !== undefined && this.rows.length < this.size().rows;
  }

  /** How many rows the bar is above the cursor. */
  private heightOf(bar: Bar): number {
    return this.lowest && this.rows.includes(bar) ? this.rows.length - 1 - this.rows.indexOf(bar) : 0;
  }

  private write(bar: Bar, text: string): boolean {
    if (text === '') return true;
    const height = this.heightOf(bar);
    if (height === 0) return this.writeAtBottom(bar, text);

    const [first = '', ...later] = text.split('\n');
    const drawn = bar.frame + first;
    if (!fitsInRow(drawn, this.size().columns)) return this.writeAtBottom(bar, bar.frame + text);
    bar.frame = drawn.split(MARGIN).at(-1)!;
    const isRead = this.lowest!.line.write(`${SAVE_CURSOR}\x1b[${height}A\r${drawn}${RESTORE_CURSOR}`);
    if (later.length === 0) return isRead;
    this.rows[this.rows.indexOf(bar)] = undefined;
    return this.write(bar, later.join('\n')) && isRead;
  }

  private writeAtBottom(bar: Bar, text: string): boolean {
    const lineStart = text.lastIndexOf('\n') + 1;
    const goesOn = bar.line.isOpen && lineStart === 0;
    const drawn = goesOn ? bar.frame + text : text.slice(lineStart);
    const fits = drawn !== '' && fitsInRow(drawn, this.size().columns);
    if (!fits) this.rows = [];
    else if (!goesOn) this.rows = lineStart === 0 && this.hasRoom ? [...this.rows, bar] : [bar];
    bar.frame = fits ? drawn.split(MARGIN).at(-1)! : '';
    return bar.line.write(text);
  }
}
