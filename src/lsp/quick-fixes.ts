import { type CodeAction, CodeActionKind, type Diagnostic, type WorkspaceEdit } from 'vscode-languageserver';
import type { JrError } from '../diagnostics/error.js';
import { contains, type Span, textOf } from '../diagnostics/source.js';
import { allowFixes } from '../lint/allow.js';
import { insertion, lineEndOf, replacement } from '../lint/edits.js';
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

/** The word that a suggestion replaces: an alias is blamed for its target, and a string for the last name in it. */
function misspeltWord(at: Span, project: Project): Span {
  const alias = project.astOf(at.source.path)?.items.find((item) => item.kind === 'alias' && item.name === at);
  if (alias?.kind === 'alias') return alias.target.at(-1)!;
  const inString = /^['"]+(?:.*::)?(.*?)['"]+$/d.exec(textOf(at))?.indices![1];
  return inString ? { ...at, start: at.start + inString[0], end: at.start + inString[1] } : at;
}

/** Below a shebang, and in Markdown inside the first block. */
function addedSettings({ source }: Span, names: readonly string[]): Fix {
  const top = /^\uFEFF?(?:#!.*\r?\n)?(?:\r?\n)*/.exec(source.text)![0].length;
  const lines = names.map((name) => `set ${name}`);
  const title = `Add \`${lines.join('` and `')}\``;
  return { title, edits: [insertion(source, top, [...lines, ''].join(lineEndOf(source)))] };
}

/** Errors are plain data, so what to do about one is read from its text. */
function fixesFor({ at, message, help }: JrError, project: Project): Fix[] {
  if (!at) return [];
  const suggestion = /^did you mean `(.*)`\?$/.exec(help[0] ?? '')?.[1];
  if (suggestion !== undefined) return [replacement(misspeltWord(at, project), suggestion)];
  const fromEnvironment = /^to read an environment variable, write `(.*)`$/.exec(help[0] ?? '')?.[1];
  if (fromEnvironment !== undefined) return [replacement(at, fromEnvironment)];
  if (message.endsWith(' is unstable')) return [addedSettings(at, ['unstable'])];
  if (!message.endsWith(' needs `set lists`')) return [];
  return [addedSettings(at, project.moduleOf(at.source.path).settings.unstable ? ['lists'] : ['unstable', 'lists'])];
}

/** The fixes for the errors and findings that touch `selection`. */
export function quickFixes(project: Project, selection: Span, workspace: Workspace): CodeAction[] {
  const touches = (span: Span): boolean =>
    span.source === selection.source && (contains(span, selection.start) || contains(selection, span.start));
  const action = ({ title, edits }: Fix, diagnostic: Diagnostic, isPreferred: boolean): CodeAction => ({
    title,
    kind: CodeActionKind.QuickFix,
    diagnostics: [diagnostic],
    isPreferred,
    edit: workspaceEdit(
      edits.map((edit) => ({ ...edit, project })),
      workspace,
    ),
  });
  const actions: CodeAction[] = [];
  for (const error of project.inspection.errors) {
    if (!touches(placeOfError(error, project))) continue;
    for (const fix of fixesFor(error, project)) actions.push(action(fix, errorDiagnostic(error, project), true));
  }
  for (const finding of project.findings ?? []) {
    if (!touches(finding.at)) continue;
    const diagnostic = findingDiagnostic(finding, project);
    if (finding.fix) actions.push(action(finding.fix, diagnostic, true));
    for (const fix of allowFixes(project.inspection, finding)) actions.push(action(fix, diagnostic, false));
  }
  return actions;
}
