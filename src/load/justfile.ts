import { writeFileSync } from 'node:fs';
import { JrError } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import { didYouMean } from '../diagnostics/suggest.js';
import type { Override } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import { findModule } from '../model/lookup.js';
import { distinctModules } from '../model/module-tree.js';
import type { Ast } from '../syntax/ast.js';
import { parse } from '../syntax/parser.js';
import { EngineTuning } from '../system/engine-tuning.js';
import { type Decoded, encode } from '../system/files/encoding.js';
import { isFile } from '../system/files/files.js';
import { fileName, joinPath } from '../system/files/paths.js';
import { scriptDirectory } from '../system/files/temporary.js';
import { attempt } from '../system/os-error.js';
import { remembered } from '../system/remembered.js';
import { noteCarriageReturns } from './carriage-returns.js';
import { compile, type Justfiles, type ProjectReader } from './justfiles.js';
import { isMarkdown, justfileInMarkdown } from './markdown.js';
import { DISK, linkedFile, MODULE_FILE_NAMES, possibleFiles } from './module-file.js';
import { readText, textIfThere, toSource } from './read-source.js';
import type { Location } from './search.js';

export interface LoadOptions {
  readonly overrides: readonly Override[];
  readonly unstable: boolean;
  readonly tempdir: string | undefined;
  readonly onFile?: ((path: string) => void) | undefined;
}

export interface RootText extends Decoded {
  /** The file that holds exactly this text. Undefined for standard input and Markdown. */
  readonly path: string | undefined;
}

export async function readRoot({ justfile }: Location): Promise<RootText> {
  const decoded = readText(justfile);
  if (justfile === undefined || !isMarkdown(justfile)) return { ...decoded, path: justfile };
  return { ...decoded, text: await justfileInMarkdown(decoded.text), path: undefined };
}

/** `justfile()` must name a file, so that a recipe can hand it to another run. */
function temporaryCopy({ text }: RootText, tempdir: string | undefined): string {
  return attempt('write a temporary copy of the justfile', () => {
    const path = joinPath(scriptDirectory(tempdir).path, 'justfile');
    writeFileSync(path, encode(text, 'utf-8'), { mode: 0o600 });
    return path;
  });
}

export function unknownOverrides(root: Module, overrides: readonly Override[]): JrError | undefined {
  const unknown = overrides.filter(({ path }) => !findModule(root, path.slice(0, -1))?.assignments.has(path.at(-1)!));
  if (unknown.length === 0) return undefined;
  const names = [...new Set(unknown.map(({ path }) => path.join('::')))].sort();
  const help = didYouMean(names[0]!, root.assignments.keys());
  return new JrError(
    `cannot set ${ticked(names, 'and')}: the justfile has no such ${names.length === 1 ? 'variable' : 'variables'}`,
    { help },
  );
}

/** The error for a module that uses an unstable feature without `set unstable`. */
export function instability({ unstableFeature, settings }: Module): JrError | undefined {
  if (unstableFeature === undefined || settings.unstable) return undefined;
  return new JrError(`${unstableFeature} is unstable`, {
    help: 'to allow it, add `set unstable` to the `justfile` that uses it, pass `--unstable`, or set `JUST_UNSTABLE`',
  });
}

function parseFile(path: string, label: string, decoded: Decoded, tuning: EngineTuning): Ast {
  tuning.expect(decoded.text);
  const source = toSource(path, label, decoded);
  noteCarriageReturns(source);
  return parse(source);
}

/** `onFile` hears of each file before it is read, and of each place where one is looked for. */
function diskReader({ onFile, unstable }: LoadOptions, tuning: EngineTuning): ProjectReader {
  // Every package of a workspace may import the same file.
  const files = new Map<string, boolean>();
  const disk = { ...DISK, isFile: (path: string) => remembered(files, path, isFile) };
  return {
    find(link) {
      if (onFile) for (const path of possibleFiles(link)) onFile(path);
      return linkedFile(link, disk);
    },
    parse(path, label) {
      onFile?.(path);
      return parseFile(path, label, readText(path), tuning);
    },
    entries(directory) {
      if (onFile) for (const name of MODULE_FILE_NAMES) onFile(joinPath(directory, name));
      return DISK.entries(directory);
    },
    async readText(path) {
      onFile?.(path);
      return textIfThere(path);
    },
    accept(root) {
      const error = unstable ? undefined : distinctModules(root).map(instability).find(Boolean);
      if (error) throw error;
    },
    fail(error) {
      throw error;
    },
  };
}

export async function loadJustfiles(location: Location, options: LoadOptions): Promise<Justfiles> {
  const { overrides, tempdir, onFile } = options;
  if (location.justfile !== undefined) onFile?.(location.justfile);
  const text = await readRoot(location);
  const path = text.path ?? temporaryCopy(text, tempdir);
  const tuning = new EngineTuning();
  let justfiles: Justfiles;
  try {
    const ast = parseFile(path, fileName(path) ?? path, text, tuning);
    justfiles = await compile(ast, diskReader(options, tuning), { directory: location.workingDirectory, overrides });
  } finally {
    tuning.end();
  }
  const error = unknownOverrides(justfiles.root, overrides);
  if (error) throw error;
  return justfiles;
}
