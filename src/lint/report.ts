// Errors and findings together, as `--lint` and the library give them.
import { JrError } from '../diagnostics/error.js';
import type { Span } from '../diagnostics/source.js';
import type { Inspection } from '../load/inspect.js';
import type { ParsedFile } from '../syntax/recover.js';
import { helpFor } from './error-help.js';
import type { Finding, Severity } from './finding.js';
import { inSourceOrder, lintInspection, type LintOptions } from './lint.js';

export interface Entry {
  readonly rule: string;
  readonly severity: Severity | 'error';
  readonly at: Span | undefined;
  readonly message: string;
  readonly help: readonly string[];
}

/** The `json` format, which scripts rely on. */
export interface PlainEntry {
  rule: string;
  severity: Entry['severity'];
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  message: string;
  help: string;
}

export function entryOfError(error: JrError, files: readonly ParsedFile[]): Entry {
  return { rule: 'compile', severity: 'error', at: error.at, message: error.message, help: helpFor(error, files) };
}

function entryOfFinding({ rule, severity, at, message, help }: Finding): Entry {
  return { rule, severity, at, message, help: [help] };
}

/** The errors come first, and the first of them is the one that stops a run. */
export async function reportOn(inspection: Inspection, options: LintOptions): Promise<Entry[]> {
  const errors = inspection.errors.map((error) => entryOfError(error, inspection.files));
  let findings = lintInspection(inspection, options);
  if (options.strict) {
    const { checkWithShellCheck } = await import('./shellcheck.js');
    try {
      findings = inSourceOrder(inspection, [...findings, ...(await checkWithShellCheck(inspection))]);
    } catch (error) {
      if (!(error instanceof JrError)) throw error;
      errors.push({ ...entryOfError(error, []), rule: 'shellcheck' });
    }
  }
  return [...errors, ...findings.map(entryOfFinding)];
}

/** An entry that has no place is put at the start of `rootPath`. */
export function plainEntry({ rule, severity, at, message, help }: Entry, rootPath: string): PlainEntry {
  const { line, column } = at?.source.position(at.start) ?? { line: 1, column: 1 };
  const end = at?.source.position(at.end) ?? { line, column };
  const file = at?.source.path ?? rootPath;
  return {
    rule,
    severity,
    file,
    line,
    column,
    endLine: end.line,
    endColumn: end.column,
    message,
    help: help.join('\n'),
  };
}
