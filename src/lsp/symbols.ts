import { type DocumentSymbol, type SymbolInformation, SymbolKind } from 'vscode-languageserver';
import { hasLettersOf } from '../diagnostics/suggest.js';
import type { Ast, Item } from '../syntax/ast.js';
import { docOf } from './describe.js';
import { locationOf } from './navigation.js';
import type { Project } from './project.js';
import type { Workspace } from './workspace.js';

const KINDS: Partial<Record<Item['kind'], SymbolKind>> = {
  alias: SymbolKind.Function,
  assignment: SymbolKind.Variable,
  function: SymbolKind.Function,
  module: SymbolKind.Module,
  recipe: SymbolKind.Function,
  setting: SymbolKind.Property,
};

/** Broken items are listed too, so that the outline holds still while one is typed. */
export function documentSymbols(project: Project, { items, broken, source }: Ast): DocumentSymbol[] {
  const module = project.moduleOf(source.path);
  const symbols: DocumentSymbol[] = [];
  for (const item of [...items, ...broken].sort((a, b) => a.span.start - b.span.start)) {
    const kind = item.kind && KINDS[item.kind];
    if (!kind || !('name' in item) || !item.name) continue;
    symbols.push({
      name: item.name.text,
      kind,
      detail: docOf(item, module) ?? '',
      range: project.rangeOf(item.span),
      selectionRange: project.rangeOf(item.name),
    });
  }
  return symbols;
}

/** For an editor that does not take the nested form. */
export function flatSymbols(symbols: readonly DocumentSymbol[], uri: string): SymbolInformation[] {
  return symbols.map(({ name, kind, range }) => ({ name, kind, location: { uri, range } }));
}

/** The items of `projects` whose paths hold the letters of `query`, in order. */
export function workspaceSymbols(
  projects: Iterable<Project>,
  query: string,
  workspace: Workspace,
): SymbolInformation[] {
  const symbols: SymbolInformation[] = [];
  for (const project of projects) {
    for (const { name, module, item, namespace, isDefinition } of project.occurrences) {
      const path = [...module.path, name.text].join('::');
      if (isDefinition && namespace !== 'parameter' && hasLettersOf(path, query))
        symbols.push({ name: path, kind: KINDS[item.kind!]!, location: locationOf(project, name, workspace) });
    }
  }
  return symbols;
}
