import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver';
import type { JrError } from '../diagnostics/error.js';
import { lineOf, type Span, textOf } from '../diagnostics/source.js';
import { helpFor } from '../lint/error-help.js';
import type { Finding } from '../lint/finding.js';
import { unclosedIn } from '../syntax/unclosed.js';
import type { Project } from './project.js';

function withHelp(message: string, help: readonly string[]): string {
  return [message, ...help.filter(Boolean).map((line) => `help: ${line}`)].join('\n');
}

/** The parser gives up somewhere after an open bracket or quote, but the opener is what needs the underline. */
function shownFor(error: JrError, { inspection }: Project): JrError {
  const file = inspection.files.find(({ errors }) => errors.includes(error));
  const item = file?.ast.broken.findLast(({ span }) => span.start <= error.at!.start);
  const unclosed = item && unclosedIn(item.span, error);
  if (unclosed && lineOf(unclosed.at!) === lineOf(error.at!) && error.help.length > 0) return error;
  return unclosed ?? (file?.errors[0] === error ? file.cause : undefined) ?? error;
}

/** An error at a line end stays on its line, and one without a place goes to the top of the root justfile. */
function placeOf({ at }: JrError, project: Project): Span {
  if (!at) return { source: project.inspection.root.ast.source, start: 0, end: 0 };
  return /^\r?\n$/.test(textOf(at)) ? { ...at, end: at.start } : at;
}

export function placeOfError(error: JrError, project: Project): Span {
  return placeOf(shownFor(error, project), project);
}

export function errorDiagnostic(error: JrError, project: Project): Diagnostic {
  const shown = shownFor(error, project);
  return {
    range: project.rangeOf(placeOf(shown, project)),
    severity: DiagnosticSeverity.Error,
    source: 'jr',
    message: withHelp(shown.message, helpFor(shown, [])),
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
