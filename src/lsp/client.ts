// What the editor has said that it can show.
import {
  type ClientCapabilities,
  type Connection,
  MarkupKind,
  type MessageType,
  ShowMessageNotification,
} from 'vscode-languageserver';

export interface Client {
  readonly hoverFormat: MarkupKind;
  readonly completionFormat: MarkupKind;
  readonly hasNestedSymbols: boolean;
  readonly canWatch: boolean;
  /** Whether it can both offer a run as a code lens and open the output. */
  readonly canRun: boolean;
  readonly canRefreshLenses: boolean;
}

/** The list is in order of preference. Editors from before there was such a list all show Markdown. */
function preferred(formats: readonly MarkupKind[] | undefined): MarkupKind {
  return formats ? (formats.find(MarkupKind.is) ?? MarkupKind.PlainText) : MarkupKind.Markdown;
}

export function clientWith({ textDocument, window, workspace }: ClientCapabilities): Client {
  return {
    hoverFormat: preferred(textDocument?.hover?.contentFormat),
    completionFormat: preferred(textDocument?.completion?.completionItem?.documentationFormat),
    hasNestedSymbols: textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport === true,
    canWatch: workspace?.didChangeWatchedFiles?.dynamicRegistration === true,
    canRun: textDocument?.codeLens !== undefined && window?.showDocument?.support === true,
    canRefreshLenses: workspace?.codeLens?.refreshSupport === true,
  };
}

/** The library's own function sends a request, which Neovim turns into a question that waits for an answer. */
export function showMessage(connection: Connection, type: MessageType, message: string): void {
  connection.sendNotification(ShowMessageNotification.type, { type, message }).catch(() => undefined);
}
