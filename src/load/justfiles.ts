// A justfile with all that it loads, and the way to further justfiles, which `jr:needs` may name.
import { type Analysis, analyze, moduleOf, newAnalysis } from '../analyze/analyzer.js';
import type { Recovery } from '../analyze/problems.js';

import type { Override } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import type { Ast } from '../syntax/ast.js';
import { cleanPath, joinPath, parentOf } from '../system/files/paths.js';
import { pathFrom } from '../system/files/relative.js';
import { orUndefined } from '../system/os-error.js';
import type { Os } from '../system/platform.js';
import { DISK, moduleFilesAmong } from './module-file.js';
import { type Reader, Sources } from './sources.js';

/** What `jr:needs` reads beyond the files of the root. */
export interface ProjectReader extends Reader {
  /** The names in a directory, among which its justfile is looked for. Empty if it is no directory. */
  entries(directory: string): string[] | Promise<string[]>;
  /** Undefined if there is no such file. */
  readText(path: string): Promise<string | undefined>;
  /** Hears of each justfile that has been opened, and throws if it must not be used. */
  accept(root: Module): void;
}

export interface Justfiles {
  readonly root: Module;
  readonly reader: ProjectReader;
  /** Another justfile, as the root of its own modules. It shares the files that have been compiled already. */
  open(path: string): Promise<Module>;
}

export interface CompileOptions {
  readonly directory: string;
  readonly overrides: readonly Override[];
  /** By default, this platform. */
  readonly os?: Os;
}

/** How the command line would name the directory `to` in the directory `from`. */
export function wayBetween(from: string, to: string): string {
  return pathFrom(from, to) || '.';
}

function siblingDirectory(sources: Sources, name: string, { directory }: Module): string | undefined {
  const file = sources.moduleNamed(name);
  const sibling = file === undefined ? cleanPath(joinPath(directory, `../${name}`)) : parentOf(file)!;
  const hasJustfile = orUndefined(() => moduleFilesAmong(DISK.entries(sibling)).length > 0);
  return hasJustfile && sibling !== directory ? wayBetween(directory, sibling) : undefined;
}

export async function compile(
  ast: Ast,
  reader: ProjectReader,
  { directory, overrides, os }: CompileOptions,
  recovery?: Recovery,
): Promise<Justfiles> {
  const sources = new Sources(ast.source.path, reader, os);
  const analysis: Analysis = newAnalysis({
    recovery,
    os,
    findSibling: (name, from) => siblingDirectory(sources, name, from),
  });
  const root = await analyze(await sources.from(ast), directory, overrides, analysis);
  reader.accept(root);
  async function open(path: string): Promise<Module> {
    const other = await moduleOf(await sources.at(path), [], [], analysis);
    reader.accept(other);
    return other;
  }
  return { root, reader, open };
}
