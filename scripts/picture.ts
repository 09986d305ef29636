// Draws docs/picture.svg, the README's picture, from what the built jr really prints.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './bundling.js';
import { pnpm, PNPM_STORE } from './pnpm.js';

/** A build of fixtures/workspace fills the cache. Then one package loses its outputs, and another is edited. */
const SET_UP = `pnpm install --frozen-lockfile --store-dir "$PNPM_STORE"
jr build
rm -r apps/api/dist
echo 'export const sign = 1;' >> packages/format/src/index.ts`;
const COMMAND = 'jr --parallel --output failures --report build';

const COLORS = ['#484f58', '#ff7b72', '#56d364', '#e3b341', '#79c0ff', '#d2a8ff', '#56d4dd', '#e6edf3'];
const BACKGROUND = '#0d1117';
const FONT_SIZE = 14;
const CELL_WIDTH = 8.5;
const LINE_HEIGHT = 20;
const MARGIN = 18;
const COLUMNS = 110;

interface Style {
  color: string | undefined;
  isBold: boolean;
}

function transcript(): string[] {
  const directory = mkdtempSync(join(tmpdir(), 'jr-picture-'));
  try {
    const [cwd, bin] = [join(directory, 'workspace'), join(directory, 'bin')];
    cpSync(join(ROOT, 'fixtures/workspace'), cwd, { recursive: true });
    mkdirSync(bin);
    symlinkSync(join(ROOT, 'bin/jr.js'), join(bin, 'jr'));
    symlinkSync(pnpm(), join(bin, 'pnpm'));
    const cache = { JR_CACHE_DIR: join(directory, 'store'), JR_CACHE_URL: '' };
    const env = { ...process.env, ...cache, PATH: `${bin}:${process.env['PATH']}`, PNPM_STORE, JUST_COLOR: 'always' };
    const run = (script: string): string =>
      execFileSync('bash', ['-ec', `exec 2>&1; ${script}`], { cwd, env, encoding: 'utf8' });
    run(SET_UP);
    return `\x1b[32m$\x1b[0m \x1b[1m${COMMAND}\x1b[0m\n${run(COMMAND)}`.trimEnd().split('\n');
  } finally {
    rmSync(directory, { recursive: true });
  }
}

function apply(style: Style, code: number): void {
  if (code === 0 || code === 39) style.color = undefined;
  if (code === 0 || code === 22) style.isBold = false;
  if (code === 1) style.isBold = true;
  if (code >= 30 && code <= 37) style.color = COLORS[code - 30];
}

function spansOf(line: string): string {
  const style: Style = { color: undefined, isBold: false };
  let spans = '';
  for (const [, codes, text] of line.matchAll(/\x1b\[([\d;]*)m|([^\x1b]+)/g)) {
    for (const code of codes?.split(';') ?? []) apply(style, Number(code));
    if (text === undefined) continue;
    const attributes = (style.color ? ` fill="${style.color}"` : '') + (style.isBold ? ' font-weight="bold"' : '');
    spans += `<tspan${attributes}>${text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</tspan>`;
  }
  return spans;
}

function widthOf(line: string): number {
  return line.replace(/\x1b\[[\d;]*m/g, '').length;
}

/** A wide picture would be shown too small to read. Only reasons are that long, and they have no colour. */
function wrapped(line: string, indent: number): string[] {
  if (widthOf(line) <= COLUMNS) return [line];
  const end = line.lastIndexOf(' ', line.length - (widthOf(line) - COLUMNS));
  return [line.slice(0, end), ...wrapped(' '.repeat(indent) + line.slice(end + 1), indent)];
}

function withWrappedReasons(lines: readonly string[]): string[] {
  const reasonColumn = widthOf(lines.find((line) => line.includes('reason'))!) - 'reason'.length;
  return lines.flatMap((line) => wrapped(line, reasonColumn));
}

function picture(lines: readonly string[]): string {
  const columns = Math.max(...lines.map(widthOf));
  const width = Math.ceil(columns * CELL_WIDTH) + 2 * MARGIN;
  const height = lines.length * LINE_HEIGHT + 2 * MARGIN;
  const rows = lines.map(
    (line, index) =>
      `<text xml:space="preserve" x="${MARGIN}" y="${MARGIN + FONT_SIZE + index * LINE_HEIGHT}">${spansOf(line)}</text>\n`,
  );
  const font = `font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="${FONT_SIZE}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ${font} fill="${COLORS[7]}">
<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>
${rows.join('')}</svg>
`;
}

writeFileSync(join(ROOT, 'docs/picture.svg'), picture(withWrappedReasons(transcript())));
