// What the editor has said that it can show.
import { type ClientCapabilities, MarkupKind } from 'vscode-languageserver';

export interface Client {
  readonly hoverFormat: MarkupKind;
  readonly completionFormat: MarkupKind;
  readonly hasNestedSymbols: boolean;
  readonly canWatch: boolean;
}

/** The list is in order of preference. Editors from before there was such a list all show Markdown. */
function preferred(formats: readonly MarkupKind[] | undefined): MarkupKind {
  return formats ? (formats.find(MarkupKind.is) ?? MarkupKind.PlainText) : MarkupKind.Markdown;
}

export function clientWith({ textDocument, workspace }: ClientCapabilities): Client {
  return {
    hoverFormat: preferred(textDocument?.hover?.contentFormat),
    completionFormat: preferred(textDocument?.completion?.completionItem?.documentationFormat),
    hasNestedSymbols: textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport === true,
    canWatch: workspace?.didChangeWatchedFiles?.dynamicRegistration === true,
  };
}
