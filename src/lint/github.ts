// Findings as workflow commands, which GitHub Actions shows as annotations.
import type { PlainEntry } from './report.js';

const LEVELS = { error: 'error', warning: 'warning', advice: 'notice' } as const;

function escaped(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}

export function annotation({
  rule,
  severity,
  file,
  line,
  column,
  endLine,
  endColumn,
  message,
  help,
}: PlainEntry): string {
  // GitHub refuses columns in an annotation of several lines.
  const place = endLine === line ? { line, col: column, endLine, endColumn } : { line, endLine };
  const properties = Object.entries({ file, ...place, title: rule }).map(
    ([name, value]) => `${name}=${escaped(String(value), /[%\r\n:,]/g)}`,
  );
  const text = `${message}\nhelp: ${help}`;
  return `::${LEVELS[severity]} ${properties.join(',')}::${escaped(text, /[%\r\n]/g)}\n`;
}
