import { writeFileSync } from 'node:fs';
import { analyze } from '../analyze/analyzer.js';
import { JrError } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import { didYouMean } from '../diagnostics/suggest.js';
import type { Override } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import { findModule } from '../model/lookup.js';
import { allModules } from '../model/queries.js';
import { parse } from '../syntax/parser.js';
import { type Decoded, encode } from '../system/files/encoding.js';
import { attempt } from '../system/os-error.js';
import { fileName, joinPath } from '../system/files/paths.js';
import { scriptDirectory } from '../system/files/temporary.js';
import { EngineTuning } from '../system/engine-tuning.js';
import { isMarkdown, justfileInMarkdown } from './markdown.js';
import { DISK, linkedFile, possibleFiles } from './module-file.js';
import { readText, toSource } from './read-source.js';
import type { Location } from './search.js';
import { loadSources, type Reader } from './sources.js';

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

/** `onFile` hears of each file before it is read, and of each place where one is looked for. */
function diskReader(onFile: LoadOptions['onFile'], tuning: EngineTuning): Reader {
  return {
    find(link) {
      if (onFile) for (const path of possibleFiles(link)) onFile(path);
      return linkedFile(link, DISK);
    },
    parse(path, label) {
      onFile?.(path);
      const decoded = readText(path);
      tuning.expect(decoded.text);
      return parse(toSource(path, label, decoded));
    },
    fail(error) {
      throw error;
    },
  };
}

export async function loadJustfile(
  location: Location,
  { overrides, unstable, tempdir, onFile }: LoadOptions,
): Promise<Module> {
  if (location.justfile !== undefined) onFile?.(location.justfile);
  const text = await readRoot(location);
  const path = text.path ?? temporaryCopy(text, tempdir);
  const tuning = new EngineTuning();
  let root: Module;
  try {
    tuning.expect(text.text);
    const ast = parse(toSource(path, fileName(path) ?? path, text));
    root = await analyze(await loadSources(ast, diskReader(onFile, tuning)), location.workingDirectory, overrides);
  } finally {
    tuning.end();
  }
  const error =
    (unstable ? undefined : allModules(root).map(instability).find(Boolean)) ?? unknownOverrides(root, overrides);
  if (error) throw error;
  return root;
}
