// The block quotes and list items that are open. They are a list, not calls, so any depth will do.
import type { Line } from './line.js';

/** From this indentation on, a line is code and its markers mean nothing. */
export const CODE_INDENT = 4;

const QUOTE = 0;
const LIST_MARKER = /^(?:[-+*]|(\d{1,9})[.)])(?= |$)/;

function takeQuoteMarker(line: Line): boolean {
  if (line.indent >= CODE_INDENT || !line.content.startsWith('>')) return false;
  line.take(line.indent + 1);
  line.take(Math.min(line.indent, 1));
  return true;
}

/** Returns the indentation that the item's further lines need. */
function takeListMarker(line: Line, interruptsParagraph: boolean): number | undefined {
  const marker = line.indent < CODE_INDENT && !line.isRule ? LIST_MARKER.exec(line.content) : null;
  if (!marker) return undefined;
  const [{ length }, number = '1'] = marker;
  if (interruptsParagraph && (Number(number) !== 1 || /^ *$/.test(line.content.slice(length)))) return undefined;
  const width = line.indent + length;
  line.take(width);
  const gap = line.isBlank || line.indent > CODE_INDENT ? 1 : line.indent;
  line.take(gap);
  return width + gap;
}

export class Containers {
  /** From the outermost: `QUOTE`, or the indentation of a list item. */
  private readonly open: number[] = [];
  private readonly quoteDepths: number[] = [];
  /** Whether the innermost is a list item with nothing in it yet, which a blank line ends. */
  private endsInEmptyItem = false;

  get depth(): number {
    return this.open.length;
  }

  /** Takes the markers of the containers that go on in this line, and says how many do. */
  continueIn(line: Line): number {
    let quotes = 0;
    for (const [depth, indent] of this.open.entries()) {
      if (line.isBlank) return this.quoteDepths[quotes] ?? this.depth - Number(this.endsInEmptyItem);
      if (indent === QUOTE) {
        if (!takeQuoteMarker(line)) return depth;
        quotes++;
      } else {
        if (line.indent < indent) return depth;
        line.take(indent);
      }
    }
    return this.depth;
  }

  closeFrom(depth: number): void {
    this.open.length = depth;
    while ((this.quoteDepths.at(-1) ?? -1) >= depth) this.quoteDepths.pop();
    this.endsInEmptyItem = false;
  }

  /** If the line starts a container, takes its marker and opens it in place of those from `depth` on. */
  openIn(line: Line, depth: number, interruptsParagraph: boolean): boolean {
    const indent = takeQuoteMarker(line) ? QUOTE : takeListMarker(line, interruptsParagraph);
    if (indent === undefined) return false;
    this.closeFrom(depth);
    this.open.push(indent);
    if (indent === QUOTE) this.quoteDepths.push(depth);
    else this.endsInEmptyItem = line.isBlank;
    return true;
  }
}
