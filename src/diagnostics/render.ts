import { Chalk, type ChalkInstance } from 'chalk';
import type { JrError } from './error.js';
import type { Span } from './source.js';
import { displayWidth } from './text.js';

/** Characters shown on each side of the place, so that a huge line does not flood the terminal. */
const CONTEXT = 160;

const COLORS = { error: 'red', warning: 'yellow', advice: 'green' } as const;

/** Tabs become spaces so that the caret lines up; control characters must not reach the terminal. */
function printable(text: string): string {
  return text.replaceAll('\t', '    ').replace(/[\p{Cc}\p{Cs}]/gu, '\uFFFD');
}

function excerpt({ source, start, end }: Span, paint: ChalkInstance, mark: ChalkInstance): string[] {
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
    `${margin} ${gutter('│')} ${' '.repeat(displayWidth(before))}${mark('^'.repeat(Math.max(1, displayWidth(marked))))}`,
  ];
}

export interface Diagnostic {
  readonly severity: keyof typeof COLORS;
  /** Shown beside the severity. The errors of a run have none. */
  readonly rule?: string;
  readonly message: string;
  readonly at: Span | undefined;
  readonly help: readonly string[];
}

export function renderDiagnostic({ severity, rule, message, at, help }: Diagnostic, colored: boolean): string {
  const paint = new Chalk({ level: colored ? 1 : 0 });
  const mark = paint.bold[COLORS[severity]];
  const label = rule === undefined ? severity : `${severity}[${rule}]`;
  const heading = `${mark(label)}: ${paint.bold(severity === 'error' ? message : printable(message))}`;
  return [
    heading,
    ...(at ? excerpt(at, paint, mark) : []),
    ...help.map((line) => `${paint.bold.cyan('help')}: ${line}`),
    '',
  ].join('\n');
}

export function renderError({ message, at, help }: JrError, colored: boolean): string {
  return renderDiagnostic({ severity: 'error', message, at, help }, colored);
}
