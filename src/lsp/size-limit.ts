// The server holds the trees of a file and of all its shell text, which take some hundred times the file's size.
// So its limits are lower than those of a run.
import { readFileSync, statSync } from 'node:fs';
import { JrError } from '../diagnostics/error.js';
import { fileName } from '../system/files/paths.js';
import { orUndefined } from '../system/os-error.js';

const MOST_BYTES = 1024 * 1024;
const MOST_LINES = 50_000;

/** How much of a string in a message is kept. That is enough to see that a document is too large. */
export const KEPT_BYTES = 2 * MOST_BYTES;

export function tooLargeError(path: string): JrError {
  return new JrError(`\`${fileName(path)}\` is larger than the language server's limit of 1 MiB or 50,000 lines`, {
    help: 'split it into imports or modules, or check it with `jr --lint`',
  });
}

export function isTooLarge(text: string): boolean {
  return Buffer.byteLength(text) > MOST_BYTES || text.trimEnd().split('\n', MOST_LINES + 1).length > MOST_LINES;
}

/** A file that cannot be read is left to the loader, which says why. */
export function isFileTooLarge(path: string): boolean {
  const size = orUndefined(() => statSync(path, { throwIfNoEntry: false })?.size) ?? 0;
  return size > MOST_BYTES || (size > MOST_LINES && isTooLarge(orUndefined(() => readFileSync(path, 'utf8')) ?? ''));
}

export function mayBeCut(text: string): boolean {
  return Buffer.byteLength(text) >= KEPT_BYTES;
}
