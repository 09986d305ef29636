import type { TextEdit } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { Source } from '../diagnostics/source.js';
import { isMarkdown } from '../load/markdown.js';
import { formatJustfile, indentationSetting } from '../present/format.js';
import { parseLeniently } from '../syntax/recover.js';
import { isTooLarge } from './size-limit.js';

/** What `jr --fmt` would write. It reads no other file, and leaves Markdown and text that does not parse alone. */
export function formatting(document: TextDocument, path: string): TextEdit[] | null {
  const text = document.getText();
  if (isMarkdown(path) || isTooLarge(text)) return null;
  const { ast, errors } = parseLeniently(new Source(path, path, text));
  if (errors.length > 0) return null;
  const newText = formatJustfile(ast, indentationSetting(ast));
  if (newText === text) return [];
  return [{ range: { start: document.positionAt(0), end: document.positionAt(text.length) }, newText }];
}
