// Where CommonMark's HTML blocks start and end. A code block inside one is not a code block.

const BLOCK_TAGS = `address article aside base basefont blockquote body caption center col colgroup dd details dialog
  dir div dl dt fieldset figcaption figure footer form frame frameset h1 h2 h3 h4 h5 h6 head header hr html iframe
  legend li link main menu menuitem nav noframes ol optgroup option p param search section summary table tbody td
  tfoot th thead title tr track ul`.split(/\s+/);

const BLOCK_TAG = new RegExp(`^</?(?:${BLOCK_TAGS.join('|')})(?:[ >]|/>|$)`, 'i');
const RAW_TAG = /^<(pre|script|style|textarea)(?:[\s>]|$)/i;
const DELIMITED: readonly (readonly [RegExp, string])[] = [
  [/^<!--/, '-->'],
  [/^<\?/, '?>'],
  [/^<!\[CDATA\[/, ']]>'],
  [/^<![a-z]/i, '>'],
];

const ATTRIBUTE = / +[a-z_:][\w.:-]*(?: *= *(?:[^ "'=<>`]+|'[^']*'|"[^"]*"))?/iy;

export interface HtmlBlock {
  readonly kind: 'html';
  /** The text whose line is the block's last. Without one, a blank line ends it. */
  readonly end: string | undefined;
}

/** Whether the line is one complete tag. A single pattern for that would run out of stack on a long one. */
function isLoneTag(line: string): boolean {
  if (line.startsWith('</')) return /^<\/[a-z][a-z\d-]* *> *$/i.test(line);
  let at = /^<[a-z][a-z\d-]*/i.exec(line)?.[0].length;
  if (at === undefined) return false;
  ATTRIBUTE.lastIndex = at;
  while (ATTRIBUTE.test(line)) at = ATTRIBUTE.lastIndex;
  return /^ *\/?> *$/.test(line.slice(at));
}

/** The block that starts with `line`, which has no indentation and no tabs. */
export function htmlBlockAt(line: string, followsParagraph: boolean): HtmlBlock | undefined {
  if (!line.startsWith('<')) return undefined;
  // Unlike the specification, just takes only the same tag, in lower case, as the end.
  const rawTag = RAW_TAG.exec(line)?.[1];
  if (rawTag !== undefined) return { kind: 'html', end: `</${rawTag.toLowerCase()}>` };
  const delimited = DELIMITED.find(([start]) => start.test(line));
  if (delimited) return { kind: 'html', end: delimited[1] };
  if (BLOCK_TAG.test(line) || (!followsParagraph && isLoneTag(line))) return { kind: 'html', end: undefined };
  return undefined;
}
