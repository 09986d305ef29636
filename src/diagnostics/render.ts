import { Chalk, type ChalkInstance } from 'chalk';
import type { JrError } from './error.js';
import type { Span } from './source.js';
import { displayWidth } from './text.js';

/** Characters shown on each side of the place, so that a huge line does not flood the terminal. */
const CONTEXT = 160;

/** Tabs become spaces so that the caret lines up; control characters must not reach the terminal. */
function printable(text: string): string {
  return text.replaceAll('\t', '    ').replace(/[\p{Cc}\p{Cs}]/gu, '\uFFFD');
}

function excerpt({ source, start, end }: Span, paint: ChalkInstance): string[] {
  const { line, column, lineStart } = source.position(start);
  const text = source.lineAt(start);
  const from = Math.min(start - lineStart, text.length);
  const to = Math.min(end - lineStart, text.length, from + CONTEXT);
  const before = (from > CONTEXT ? '…' : '') + printable(text.slice(Math.max(0, from - CONTEXT), from));
  const marked = printable(text.slice(from, to));
  const after = printable(text.slice(to, to + CONTEXT)) + (text.length > to + CONTEXT ? '…' : '');
  const margin = ' '.repeat(String(line).length);
  const gutter = paint.bold.blue;
  return [
    `${margin}${gutter('——▶')} ${source.label}:${line}:${column}`,
    `${margin} ${gutter('│')}`,
    `${gutter(`${line} │`)} ${before}${marked}${after}`,
    `${margin} ${gutter('│')} ${' '.repeat(displayWidth(before))}${paint.bold.red('^'.repeat(Math.max(1, displayWidth(marked))))}`,
  ];
}

export function renderError(error: JrError, colored: boolean): string {
  const paint = new Chalk({ level: colored ? 1 : 0 });
  return [
    `${paint.bold.red('error')}: ${paint.bold(error.message)}`,
    ...(error.at ? excerpt(error.at, paint) : []),
    ...error.help.map((help) => `${paint.bold.cyan('help')}: ${help}`),
    '',
  ].join('\n');
}
