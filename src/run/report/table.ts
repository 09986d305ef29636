// The plan and the report as text, for a terminal or as Markdown.
import { count } from '../../diagnostics/phrases.js';
import { displayWidth, printable } from '../../diagnostics/text.js';
import { type Paint, type Sgr, SGR } from '../../system/style.js';
import type { Chain } from './chain.js';
import { type Row, type RowOutcome, secondsText } from './rows.js';

export interface Timeline {
  readonly rows: readonly Row[];
  readonly began: number;
  readonly ended: number;
  readonly chain: Chain | undefined;
}

interface OutcomeStyle {
  readonly color: Sgr;
  readonly done: string;
  readonly planned: string;
}

const OUTCOMES: Readonly<Record<RowOutcome, OutcomeStyle>> = {
  run: { color: SGR.green, done: 'ran', planned: 'to run' },
  skip: { color: SGR.cyan, done: 'skipped', planned: 'to skip' },
  restore: { color: SGR.blue, done: 'restored', planned: 'to restore' },
  fail: { color: SGR.red, done: 'failed', planned: 'would fail' },
  'not-run': { color: '', done: 'not run', planned: 'would not run' },
};
const HEADINGS = ['recipe', 'outcome', 'time', 'when', 'reason'];
const BAR_WIDTH = 16;

function barOf({ span }: Row, { began, ended }: Timeline): string {
  if (!span) return '';
  const column = (time: number): number => ((time - began) / (ended - began || 1)) * BAR_WIDTH;
  const first = Math.min(Math.round(column(span.began)), BAR_WIDTH - 1);
  const end = Math.min(Math.max(Math.round(column(span.ended)), first + 1), BAR_WIDTH);
  return '·'.repeat(first) + '█'.repeat(end - first) + '·'.repeat(BAR_WIDTH - end);
}

function cellsOf(row: Row, timeline: Timeline): string[] {
  const { label, outcome, span, reason } = row;
  return [label, outcome, span ? secondsText(span.ended - span.began) : '', barOf(row, timeline), printable(reason)];
}

function totalsOf(rows: readonly Row[], tense: 'done' | 'planned'): string {
  const counts = Object.entries(OUTCOMES).map(([outcome, style]) => ({
    number: rows.filter((row) => row.outcome === outcome).length,
    word: style[tense],
  }));
  const parts = counts.filter(({ number }) => number > 0).map(({ number, word }) => `${number} ${word}`);
  return parts.length > 0 ? `: ${parts.join(', ')}` : '';
}

function closingLines({ rows, began, ended, chain }: Timeline, quote: (label: string) => string): string[] {
  const totals = `${count(rows.length, 'recipe')} in ${secondsText(ended - began)}${totalsOf(rows, 'done')}`;
  if (!chain || chain.labels.length === 0) return [totals];
  return [`longest chain: ${chain.labels.map(quote).join(' → ')} (${secondsText(chain.seconds)})`, totals];
}

/** The last column is not padded. */
function aligned(
  headings: readonly string[],
  rows: readonly Row[],
  cells: readonly string[][],
  paint: Paint,
): string[] {
  if (rows.length === 0) return [];
  const widths = headings.map((heading, column) =>
    cells.reduce((widest, row) => Math.max(widest, displayWidth(row[column]!)), heading.length),
  );
  const line = (texts: readonly string[], colorOf: (heading: string) => Sgr): string =>
    texts
      .map((text, column) => {
        const heading = headings[column]!;
        const padding = column === texts.length - 1 ? '' : ' '.repeat(widths[column]! - displayWidth(text));
        return heading === 'time' ? padding + paint(colorOf(heading), text) : paint(colorOf(heading), text) + padding;
      })
      .join('  ');
  const rowLines = rows.map(({ outcome }, index) =>
    line(cells[index]!, (heading) => (heading === 'outcome' || heading === 'when' ? OUTCOMES[outcome].color : '')),
  );
  return [line(headings, () => SGR.bold), ...rowLines];
}

function textOf(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join('');
}

export function planText(rows: readonly Row[], paint: Paint): string {
  const cells = rows.map(({ label, outcome, reason }) => [label, outcome, printable(reason)]);
  const totals = count(rows.length, 'recipe') + totalsOf(rows, 'planned');
  return textOf([...aligned(['recipe', 'outcome', 'reason'], rows, cells, paint), totals]);
}

export function reportText(timeline: Timeline, paint: Paint): string {
  const { rows } = timeline;
  const cells = rows.map((row) => cellsOf(row, timeline));
  return textOf(['', ...aligned(HEADINGS, rows, cells, paint), ...closingLines(timeline, (label) => label)]);
}

/**
 * Entities keep the text from being read as Markdown, HTML or a link. Within `<code>`, GitHub makes no emoji or
 * mentions.
 */
function code(text: string): string {
  const special = /[\\`*[\]<>&|~$@]|(?<![\da-z])_|_(?![\da-z])|(?<=:)\/|(?<=www)\./gi;
  return text === '' ? '' : `<code>${text.replace(special, (character) => `&#${character.charCodeAt(0)};`)}</code>`;
}

export function reportMarkdown(timeline: Timeline): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const rows = timeline.rows.map((row) => {
    const [label, outcome, time, bar, reason] = cellsOf(row, timeline);
    return line([code(label!), outcome!, time!, code(bar!), code(reason!)]);
  });
  const table = rows.length > 0 ? [line(HEADINGS), line(['---', '---', '--:', '---', '---']), ...rows] : [];
  return textOf(['', ...table, ...closingLines(timeline, code).flatMap((text) => ['', text]), '']);
}
