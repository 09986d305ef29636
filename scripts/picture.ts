// Draws docs/picture.svg, the README's picture, from what the built jr really prints.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './bundling.js';

/** The pauses keep the lines in one order. */
const JUSTFILE = `check: types test
    @echo 'all checks passed'

types:
    @echo 'checking 42 files'; sleep 0.4; echo 'no type errors'

test:
    @sleep 0.2; echo 'running 128 tests'; sleep 0.4; echo '128 passed'

site:
    cd docs
    make html
`;
const COMMANDS = ['--parallel --output prefixed check', '--lint'];

const COLORS = ['#484f58', '#ff7b72', '#56d364', '#e3b341', '#79c0ff', '#d2a8ff', '#56d4dd', '#e6edf3'];
const BACKGROUND = '#0d1117';
const FONT_SIZE = 14;
const CELL_WIDTH = 8.5;
const LINE_HEIGHT = 20;
const MARGIN = 18;

interface Style {
  color: string | undefined;
  isBold: boolean;
}

function transcript(): string[] {
  const directory = mkdtempSync(join(tmpdir(), 'jr-picture-'));
  try {
    writeFileSync(join(directory, 'justfile'), JUSTFILE);
    mkdirSync(join(directory, 'docs'));
    const outputs = COMMANDS.map((args) => {
      const command = `"$0" --color always ${args} 2>&1`;
      const { stdout } = spawnSync('sh', ['-c', command, join(ROOT, 'bin/jr.js')], {
        cwd: directory,
        encoding: 'utf8',
      });
      return `\x1b[32m$\x1b[0m \x1b[1mjr ${args}\x1b[0m\n${stdout}`;
    });
    return outputs.join('\n').trimEnd().split('\n');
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

function picture(lines: readonly string[]): string {
  const columns = Math.max(...lines.map((line) => line.replace(/\x1b\[[\d;]*m/g, '').length));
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

writeFileSync(join(ROOT, 'docs/picture.svg'), picture(transcript()));
