import { PassThrough } from 'node:stream';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { relative } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  createConnection,
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { serve } from '../../src/lsp/server.js';
import { project } from './project.js';

/** Marks the cursor in a test's text. */
const CURSOR = '‸';

const MODERN = { textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } } };

/** A client that talks to a server in this process, over the real protocol. */
class Editor {
  readonly texts = new Map();
  readonly published = new Map();
  /** What the server has asked the editor to show to the user. */
  readonly messages = [];
  private readonly versions = new Map();
  private readonly client;
  private readonly server;
  private cursor;

  constructor(readonly disk) {
    const [up, down] = [new PassThrough(), new PassThrough()];
    const connection = createConnection(new StreamMessageReader(up), new StreamMessageWriter(down));
    this.server = serve(connection, { directory: disk.dir, unstable: false });
    this.client = createMessageConnection(new StreamMessageReader(down), new StreamMessageWriter(up));
    this.client.onNotification(
      'textDocument/publishDiagnostics',
      (params) => void this.published.set(this.nameOf(params.uri), params),
    );
    this.client.onNotification('window/showMessage', ({ message }) => void this.messages.push(message));
    const faults = [];
    this.client.onNotification('window/logMessage', ({ message }) => void faults.push(message));
    this.client.listen();
    // Test files share a worker. A module that is still loading when one of them ends stays broken for the next.
    onTestFinished(async () => {
      await this.idle();
      expect(faults).toEqual([]);
    });
  }

  /** Waits until the server has done all that it was told, and the client has heard the results. */
  async idle() {
    const roundTrip = () => this.client.sendRequest('jr/no-such-request').catch(() => undefined);
    await roundTrip();
    await this.server.idle();
    await roundTrip();
  }

  start(initializationOptions, capabilities) {
    const rootUri = pathToFileURL(this.disk.dir).href;
    return this.client.sendRequest('initialize', { processId: null, rootUri, capabilities, initializationOptions });
  }

  uriOf(name) {
    return name.startsWith('untitled:') ? name : pathToFileURL(this.disk.path(name)).href;
  }

  nameOf(uri) {
    return uri.startsWith('file:') ? relative(this.disk.dir, fileURLToPath(uri)) : uri;
  }

  /** Opens the document or replaces its text, and puts the cursor where the text marks it. */
  type(name, marked = this.disk.read(name)) {
    const text = marked.replace(CURSOR, '');
    const version = (this.versions.get(name) ?? 0) + 1;
    const textDocument = { uri: this.uriOf(name), version };
    if (this.texts.has(name)) this.notify('didChange', { textDocument, contentChanges: [{ text }] });
    else this.notify('didOpen', { textDocument: { ...textDocument, languageId: 'just', text } });
    this.texts.set(name, text);
    this.versions.set(name, version);
    const lines = marked.split(CURSOR)[0].split('\n');
    this.cursor = { textDocument, position: { line: lines.length - 1, character: lines.at(-1).length } };
    return this;
  }

  close(name) {
    this.texts.delete(name);
    this.notify('didClose', { textDocument: { uri: this.uriOf(name) } });
  }

  notify(method, params) {
    void this.client.sendNotification(method.includes('/') ? method : `textDocument/${method}`, params);
  }

  /** Sends a request about the cursor. */
  ask(method, params = {}) {
    const { position } = this.cursor;
    const full = { ...this.cursor, range: { start: position, end: position }, ...params };
    return this.client.sendRequest(method.includes('/') ? method : `textDocument/${method}`, full);
  }

  /** Those for the latest text of an open document. */
  async diagnostics(name = 'justfile') {
    await expect.poll(() => this.published.get(name)?.version, { interval: 1 }).toBe(this.versions.get(name));
    return this.published.get(name).diagnostics;
  }

  /** As an editor shows it: a file from disk loses its byte order mark. */
  document(name) {
    return TextDocument.create(name, 'just', 0, this.texts.get(name) ?? this.disk.read(name).replace(/^\uFEFF/, ''));
  }

  /** `file:line text`, with lines counted from one. */
  show({ uri, range }) {
    const name = this.nameOf(uri);
    return `${name}:${range.start.line + 1} ${this.document(name).getText(range)}`.trim();
  }

  /** The texts that a workspace edit leaves, by file. */
  applied({ changes }) {
    const names = Object.keys(changes).map((uri) => this.nameOf(uri));
    return Object.fromEntries(
      names.map((name) => [name, TextDocument.applyEdits(this.document(name), changes[this.uriOf(name)])]),
    );
  }
}

/** Writes `files` and opens the one that marks a cursor, if any does. A string is a justfile. */
export async function editor(files = {}, initializationOptions = undefined, capabilities = MODERN) {
  const all = Object.entries(typeof files === 'string' ? { justfile: files } : files);
  const opened = new Editor(
    project(undefined, Object.fromEntries(all.map(([name, text]) => [name, text.replace(CURSOR, '')]))),
  );
  await opened.start(initializationOptions, capabilities);
  for (const [name, text] of all) if (text.includes(CURSOR)) opened.type(name, text);
  return opened;
}
