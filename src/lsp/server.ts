// Connects the requests of the Language Server Protocol to the features beside this file.
import {
  CodeActionKind,
  type Connection,
  DidChangeWatchedFilesNotification,
  DocumentHighlightKind,
  type InitializeParams,
  MessageType,
  type Position,
  type ServerCapabilities,
  type TextDocumentIdentifier,
  TextDocuments,
  TextDocumentSyncKind,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { causeOf } from '../system/os-error.js';
import { JR_VERSION } from '../system/versions.js';
import { type Client, clientWith, showMessage } from './client.js';
import { completions, TRIGGER_CHARACTERS } from './completion.js';
import { foldingRanges } from './folding.js';
import { formatting } from './formatting.js';
import { hover } from './hover.js';
import { LENS_COMMANDS, Lenses } from './lenses.js';
import type { Place } from './lookup.js';
import { definition, documentLinks, locationOf, referencesAt } from './navigation.js';
import { outsideReferences } from './outside-calls.js';
import { Publisher } from './publisher.js';
import { quickFixes } from './quick-fixes.js';
import { renamableAt, rename } from './rename.js';
import { SIGNATURE_TRIGGERS, signatureHelp } from './signatures.js';
import { mayBeCut } from './size-limit.js';
import { documentSymbols, flatSymbols, workspaceSymbols } from './symbols.js';
import { pathOfUri, Workspace } from './workspace.js';

export interface ServerOptions {
  /** Where an untitled buffer is taken to be if the editor names no folder. */
  readonly directory: string;
  readonly unstable: boolean;
}

export interface Server {
  /** Waits until the diagnostics of all edits so far have been sent. */
  idle(): Promise<void>;
  /** Stops the recipes that code lenses have started, and starts no more. */
  stop(): Promise<void>;
}

interface AtPosition {
  readonly textDocument: TextDocumentIdentifier;
  readonly position?: Position;
}

const WATCHED_FILES = '**/{justfile,Justfile,JUSTFILE,.justfile,*.just}';

function capabilitiesFor({ capabilities }: InitializeParams): ServerCapabilities {
  return {
    // With whole texts, the server need not keep a document that is too large in order to see it shrink.
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Full, save: true },
    ...(clientWith(capabilities).canRun && {
      codeLensProvider: {},
      executeCommandProvider: { commands: [...LENS_COMMANDS] },
    }),
    codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
    completionProvider: { triggerCharacters: TRIGGER_CHARACTERS },
    definitionProvider: true,
    documentFormattingProvider: true,
    documentHighlightProvider: true,
    documentLinkProvider: {},
    documentSymbolProvider: true,
    foldingRangeProvider: true,
    hoverProvider: true,
    referencesProvider: true,
    renameProvider: capabilities.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
    signatureHelpProvider: { triggerCharacters: SIGNATURE_TRIGGERS, retriggerCharacters: [' '] },
    workspaceSymbolProvider: true,
  };
}

function foldersOf({ workspaceFolders, rootUri }: InitializeParams): string[] {
  const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
  return uris.flatMap((uri) => pathOfUri(uri) ?? []);
}

function followDocuments(connection: Connection, workspace: Workspace, publisher: Publisher): void {
  const diskChanged = (): void => {
    workspace.forget();
    publisher.schedule('disk');
  };
  const documents = new TextDocuments<TextDocument>({
    create: TextDocument.create,
    update(document, changes, version) {
      // An editor may send ranges unasked, and they mean nothing in a text of which only the start was kept.
      const isLost = mayBeCut(document.getText()) && changes.every((change) => 'range' in change);
      return TextDocument.update(document, isLost ? [] : changes, version);
    },
  });
  documents.onDidOpen(diskChanged);
  documents.onDidSave(diskChanged);
  documents.onDidChangeContent(({ document }) => {
    workspace.update(document);
    publisher.schedule('edit');
  });
  documents.onDidClose(({ document }) => {
    workspace.documents.delete(workspace.pathOf(document.uri));
    diskChanged();
  });
  connection.onDidChangeWatchedFiles(diskChanged);
  documents.listen(connection);
}

function answerRequests(
  connection: Connection,
  workspace: Workspace,
  publisher: Publisher,
  client: () => Client,
): void {
  /** A document that is not open gets no answer. */
  function atPlace<Params extends AtPosition, Result>(
    answer: (place: Place, params: Params) => Result | Promise<Result>,
  ): (params: Params) => Promise<Result | null> {
    return async (params) => {
      const path = workspace.pathOf(params.textDocument.uri);
      if (!workspace.documents.has(path)) return null;
      const project = await workspace.projectOf(path);
      const ast = project.astOf(path)!;
      return answer(
        { project, ast, offset: params.position ? project.offsetAt(ast.source, params.position) : 0 },
        params,
      );
    };
  }

  /** For answers that point into other files, which not every editor watches. */
  function afresh<Params, Result>(handler: (params: Params) => Result): (params: Params) => Result {
    return (params) => {
      workspace.forget();
      return handler(params);
    };
  }

  connection.onHover(atPlace((place) => hover(place, client().hoverFormat)));
  connection.onSignatureHelp(atPlace(signatureHelp));
  connection.onCompletion(
    atPlace((place, { context }) => completions(place, context?.triggerCharacter, client().completionFormat)),
  );
  connection.onDefinition(afresh(atPlace((place) => definition(place, workspace))));
  connection.onReferences(
    afresh(
      atPlace(async (place, { context }) => {
        const projects = await workspace.withNeighbours(place.project);
        const references = referencesAt(place, projects);
        return [
          ...references.filter(({ isDefinition }) => context.includeDeclaration || !isDefinition),
          ...(await outsideReferences(references, projects, workspace)),
        ].map(({ project, name }) => locationOf(project, name, workspace));
      }),
    ),
  );
  connection.onDocumentHighlight(
    atPlace((place) =>
      referencesAt(place, [place.project])
        .filter(({ name }) => name.source === place.ast.source)
        .map(({ name, isDefinition }) => ({
          range: place.project.rangeOf(name),
          kind: isDefinition ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
        })),
    ),
  );
  connection.onPrepareRename(
    atPlace((place) => {
      const name = renamableAt(place);
      return { range: place.project.rangeOf(name), placeholder: name.text };
    }),
  );
  connection.onRenameRequest(
    afresh(
      atPlace(async (place, { newName }) => {
        const { edit, warning } = await rename(place, newName, workspace);
        if (warning !== undefined) showMessage(connection, MessageType.Warning, warning);
        return edit;
      }),
    ),
  );
  connection.onCodeAction(
    atPlace(({ project, ast: { source } }, { range, context }) => {
      // The empty kind stands for all.
      if (context?.only?.every((kind) => kind !== CodeActionKind.QuickFix && kind !== CodeActionKind.Empty)) return [];
      publisher.lint(project);
      const [start, end] = [project.offsetAt(source, range.start), project.offsetAt(source, range.end)];
      return quickFixes(project, { source, start, end }, workspace);
    }),
  );
  connection.onDocumentLinks(atPlace((place) => documentLinks(place, workspace)));
  connection.onFoldingRanges(atPlace(({ project, ast }) => foldingRanges(project, ast)));
  connection.onDocumentSymbol(
    atPlace(({ project, ast }, { textDocument }) => {
      const symbols = documentSymbols(project, ast);
      return client().hasNestedSymbols ? symbols : flatSymbols(symbols, textDocument.uri);
    }),
  );
  connection.onWorkspaceSymbol(async ({ query }) => {
    const projects = await Promise.all([...workspace.documents.keys()].map((path) => workspace.projectOf(path)));
    return workspaceSymbols(new Set(projects), query, workspace);
  });
  connection.onDocumentFormatting(({ textDocument }) => {
    const path = workspace.pathOf(textDocument.uri);
    const document = workspace.documents.get(path);
    return document ? formatting(document, path) : null;
  });
}

export function serve(connection: Connection, { directory, unstable }: ServerOptions): Server {
  const workspace = new Workspace(directory, unstable);
  const onFault = (error: unknown): void => connection.console.error(causeOf(error));
  const publisher = new Publisher(workspace, (params) => connection.sendDiagnostics(params), onFault);
  let client = clientWith({});
  connection.onInitialize((params) => {
    workspace.folders = foldersOf(params);
    publisher.strict = params.initializationOptions?.strict === true;
    client = clientWith(params.capabilities);
    return { capabilities: capabilitiesFor(params), serverInfo: { name: 'jr', version: JR_VERSION } };
  });
  connection.onInitialized(() => {
    if (!client.canWatch) return;
    const watchers = [{ globPattern: WATCHED_FILES }];
    connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(onFault);
  });
  followDocuments(connection, workspace, publisher);
  answerRequests(connection, workspace, publisher, () => client);
  const lenses = new Lenses(connection, workspace, () => client);
  connection.onCodeLens(({ textDocument }) => lenses.of(textDocument.uri));
  connection.onExecuteCommand((params) => lenses.execute(params));
  connection.listen();
  return { idle: () => publisher.idle(), stop: () => lenses.stop() };
}
