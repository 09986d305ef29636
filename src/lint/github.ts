// Findings as workflow commands, which GitHub Actions shows as annotations.
import { workflowCommand } from '../system/actions.js';
import type { PlainEntry } from './report.js';

const LEVELS = { error: 'error', warning: 'warning', advice: 'notice' } as const;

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
  return workflowCommand(LEVELS[severity], { file, ...place, title: rule }, `${message}\nhelp: ${help}`);
}
