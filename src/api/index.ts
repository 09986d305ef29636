// The package's exports. public.d.ts describes them, and is a promise for good.
import { resolve } from 'node:path';
import { errorAt } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import { Source } from '../diagnostics/source.js';
import { entryOfError, plainEntry, reportOn } from '../lint/report.js';
import { inspect, type Inspection } from '../load/inspect.js';
import { justfileAbove } from '../load/justfile-above.js';
import { formatJustfile, indentationSetting } from '../present/format.js';
import { type ParsedFile, parseLeniently } from '../syntax/recover.js';
import { isDirectory } from '../system/files/files.js';
import { justfileOf } from './justfile.js';
import type * as Public from './public.js';
import { treeOf } from './tree.js';

/** Callers without types pass what `readFileSync` gave them, or nothing. */
function parseText(text: string): ParsedFile {
  const whole = String(text ?? '');
  const isTooLarge = Buffer.byteLength(whole) > LIMITS.fileBytes;
  const source = new Source(resolve('/justfile'), 'justfile', isTooLarge ? '' : whole);
  const file = parseLeniently(source);
  if (!isTooLarge) return file;
  const message = `the text is larger than the limit of ${LIMITS.fileBytes / 1024 / 1024} MiB`;
  return { ...file, errors: [errorAt({ source, start: 0, end: 0 }, message)] };
}

/** Where a search finds nothing, the diagnostic names the file that was expected. */
function inspectPath(path: string, { readFile, unstable }: Public.LoadOptions): Promise<Inspection> {
  const file = isDirectory(path) ? (justfileAbove(resolve(path)) ?? resolve(path, 'justfile')) : path;
  return inspect(file, { readFile, unstable });
}

export const parse: typeof Public.parse = (text) => {
  const file = parseText(text);
  const diagnostics = file.errors.map((error) => {
    const { file: _, ...diagnostic } = plainEntry(entryOfError(error, [file]), '');
    return diagnostic;
  });
  return { tree: treeOf(file), diagnostics };
};

export const format: typeof Public.format = (text) => {
  const { ast, errors } = parseText(text);
  return errors.length > 0 ? String(text) : formatJustfile(ast, indentationSetting(ast));
};

export const load: typeof Public.load = async (path, options = {}) => justfileOf(await inspectPath(path, options));

export const lint: typeof Public.lint = async (path, options = {}) => {
  const inspection = await inspectPath(path, options);
  const entries = await reportOn(inspection, { strict: options.strict });
  return entries.map((entry) => plainEntry(entry, inspection.root.ast.source.path));
};
