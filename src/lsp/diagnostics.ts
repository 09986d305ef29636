import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver';
import type { JrError } from '../diagnostics/error.js';
import { type Span, textOf } from '../diagnostics/source.js';
import { helpFor } from '../lint/error-help.js';
import type { Finding } from '../lint/finding.js';
import type { Project } from './project.js';

function withHelp(message: string, help: readonly string[]): string {
  return [message, ...help.filter(Boolean).map((line) => `help: ${line}`)].join('\n');
}

/** An error at a line end stays on its line, and one without a place goes to the top of the root justfile. */
export function placeOfError({ at }: JrError, { inspection }: Project): Span {
  if (!at) return { source: inspection.root.ast.source, start: 0, end: 0 };
  return /^\r?\n$/.test(textOf(at)) ? { ...at, end: at.start } : at;
}

export function errorDiagnostic(error: JrError, project: Project): Diagnostic {
  return {
    range: project.rangeOf(placeOfError(error, project)),
    severity: DiagnosticSeverity.Error,
    source: 'jr',
    message: withHelp(error.message, helpFor(error, project.inspection.files)),
  };
}

export function findingDiagnostic({ rule, severity, at, message, help }: Finding, project: Project): Diagnostic {
  return {
    range: project.rangeOf(at),
    severity: severity === 'warning' ? DiagnosticSeverity.Warning : DiagnosticSeverity.Information,
    source: 'jr',
    code: rule,
    message: withHelp(message, [help]),
    ...(rule.startsWith('unused-') && { tags: [DiagnosticTag.Unnecessary] }),
  };
}

export function diagnosticsIn(project: Project, path: string): Diagnostic[] {
  const errors = project.inspection.errors.filter((error) => placeOfError(error, project).source.path === path);
  const findings = (project.findings ?? []).filter(({ at }) => at.source.path === path);
  return [
    ...errors.map((error) => errorDiagnostic(error, project)),
    ...findings.map((finding) => findingDiagnostic(finding, project)),
  ];
}
