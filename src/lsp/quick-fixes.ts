import { type CodeAction, CodeActionKind, type Diagnostic, type WorkspaceEdit } from 'vscode-languageserver';
import { contains, type Span } from '../diagnostics/source.js';
import { allowFixes } from '../lint/allow.js';
import { fullTitleOf } from '../lint/edits.js';
import { fixForError } from '../lint/error-fixes.js';
import type { Edit, Fix } from '../lint/finding.js';
import { errorDiagnostic, findingDiagnostic, placeOfError } from './diagnostics.js';
import type { Project } from './project.js';
import type { Workspace } from './workspace.js';

export function workspaceEdit(
  edits: readonly (Edit & { readonly project: Project })[],
  workspace: Workspace,
): WorkspaceEdit {
  const changes: NonNullable<WorkspaceEdit['changes']> = {};
  for (const { at, text, project } of edits)
    (changes[workspace.uriOf(at.source.path)] ??= []).push({ range: project.rangeOf(at), newText: text });
  return { changes };
}

/** The fixes for the errors and findings that touch `selection`. */
export function quickFixes(project: Project, selection: Span, workspace: Workspace): CodeAction[] {
  const touches = (span: Span): boolean =>
    span.source === selection.source && (contains(span, selection.start) || contains(selection, span.start));
  const action = (title: string, { edits, isSafe = false }: Fix, diagnostic: Diagnostic): CodeAction => ({
    title,
    kind: CodeActionKind.QuickFix,
    diagnostics: [diagnostic],
    isPreferred: isSafe,
    edit: workspaceEdit(
      edits.map((edit) => ({ ...edit, project })),
      workspace,
    ),
  });
  const actions: CodeAction[] = [];
  for (const error of project.inspection.errors) {
    if (!touches(placeOfError(error, project))) continue;
    const fix = fixForError(error, project.inspection);
    if (fix) actions.push(action(fullTitleOf(fix), fix, errorDiagnostic(error, project)));
  }
  for (const finding of project.findings ?? []) {
    if (!touches(finding.at)) continue;
    const diagnostic = findingDiagnostic(finding, project);
    if (finding.fix) actions.push(action(fullTitleOf(finding.fix), finding.fix, diagnostic));
    // Turning a rule off alters no run, and mends nothing either.
    for (const fix of allowFixes(project.inspection, finding)) actions.push(action(fix.title, fix, diagnostic));
  }
  return actions;
}
