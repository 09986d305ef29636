// CommonMark's block structure, as far as it decides which lines are in a top-level `just` code block.
// markdown-it recurses for each level of nesting, and differs from just in the places noted.
import { CODE_INDENT, Containers } from './containers.js';
import { type HtmlBlock, htmlBlockAt } from './html.js';
import { Line } from './line.js';

interface Fence {
  readonly kind: 'fence';
  readonly marker: string;
  readonly isJust: boolean;
}

type Leaf = Fence | HtmlBlock | { readonly kind: 'paragraph' | 'indented' } | undefined;

const PARAGRAPH: Leaf = { kind: 'paragraph' };
const HEADING = /^#{1,6}(?: |$)/;
const UNDERLINE = /^(?:=+|-+) *$/;

/** Only spaces may follow, not tabs. */
function closesFence(line: Line, { marker }: Fence): boolean {
  const { content } = line;
  const isBare = /^(?:`+|~+) *$/.test(content) && !line.raw.slice(line.raw.indexOf(marker)).includes('\t');
  return line.indent < CODE_INDENT && content.startsWith(marker) && isBare;
}

export class BlockScanner {
  private readonly containers = new Containers();
  private leaf: Leaf;

  /** Reads the text up to a line feed, and says whether it belongs to the justfile. */
  read(text: string): boolean {
    const { leaf } = this;
    // A carriage return ends a line too, except in code and HTML.
    for (let start = 0; start === 0 || start < text.length;) {
      const found = text.indexOf('\r', start);
      const end = found < 0 ? text.length : found;
      const isVerbatim = this.readLine(new Line(text.slice(start, end)), text.slice(start), start === 0);
      if (isVerbatim) return start === 0 && leaf === this.leaf && leaf?.kind === 'fence' && leaf.isJust;
      start = end + 1;
    }
    return false;
  }

  /** `whole` is the line with all that follows it up to the line feed. Says whether that was taken too. */
  private readLine(line: Line, whole: string, isFirst: boolean): boolean {
    const { containers, leaf } = this;
    let depth = containers.continueIn(line);
    const isInside = depth === containers.depth;
    if (isInside && leaf?.kind === 'fence') {
      if (closesFence(line, leaf)) this.leaf = undefined;
      return this.leaf !== undefined;
    }
    if (isInside && leaf?.kind === 'html' && (leaf.end !== undefined || !line.isBlank))
      return this.readHtml(leaf, line, whole);
    if (isInside && leaf?.kind === 'indented' && line.isBlank) return true;

    let followsParagraph = leaf === PARAGRAPH;
    const isUnderline = followsParagraph && isInside && line.indent < CODE_INDENT && UNDERLINE.test(line.content);
    while (!isUnderline && containers.openIn(line, depth, followsParagraph && isInside)) {
      depth = containers.depth;
      followsParagraph = false;
    }
    const startsColumn = isFirst && depth === 0 && line.indent === 0;
    this.leaf = isUnderline ? undefined : leafAt(line, whole, followsParagraph, startsColumn);
    // A paragraph's further lines need no markers, and a new container is open as it is.
    const isLazy = followsParagraph && this.leaf === PARAGRAPH;
    const isNew = depth === containers.depth && line.isBlank;
    if (!isLazy && !isNew) containers.closeFrom(depth);
    if (this.leaf?.kind === 'html') return this.readHtml(this.leaf, line, whole);
    return this.leaf !== undefined && this.leaf !== PARAGRAPH;
  }

  private readHtml({ end }: HtmlBlock, line: Line, whole: string): true {
    if (end !== undefined && (line.content + whole.slice(line.raw.length)).includes(end)) this.leaf = undefined;
    return true;
  }
}

function fenceAt(line: Line, whole: string, startsColumn: boolean): Fence | undefined {
  const marker = /^(?:`{3,}|~{3,})/.exec(line.content)?.[0];
  if (marker === undefined) return undefined;
  const info = whole.slice(whole.indexOf(marker) + marker.length);
  if (marker.startsWith('`') && info.includes('`')) return undefined;
  return { kind: 'fence', marker, isJust: startsColumn && /^\s*just(?:\s|$)/.test(info.replaceAll('\r', '')) };
}

function leafAt(line: Line, whole: string, followsParagraph: boolean, startsColumn: boolean): Leaf {
  if (line.isBlank) return undefined;
  if (line.indent >= CODE_INDENT) return followsParagraph ? PARAGRAPH : { kind: 'indented' };
  if (line.isRule || HEADING.test(line.content)) return undefined;
  return fenceAt(line, whole, startsColumn) ?? htmlBlockAt(line.content, followsParagraph) ?? PARAGRAPH;
}
