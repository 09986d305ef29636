// The inputs and outputs of a recipe as sets of files: one definition for skipping and watching.
import { HOST } from '../system/platform.js';
import { FileSet } from './file-set.js';
import type { IgnoredFiles } from './git/ignored-files.js';
import { parsePattern, plainPath } from './pattern.js';
import { isFolderNote, isNoInput } from './scratch.js';

export interface InputPatterns {
  readonly directory: string;
  readonly texts: readonly string[];
  /** The patterns among `texts` that may match nothing. */
  readonly optional?: readonly string[] | undefined;
}

/** If `ignored` is given, the files that git ignores are left out. */
export function inputSetOf(
  { directory, texts, optional = [] }: InputPatterns,
  ignored: IgnoredFiles | undefined,
): FileSet {
  const patterns = texts.map((text) => parsePattern(text, directory, HOST));
  if (!ignored) return new FileSet(patterns, undefined, isNoInput);
  const optionalPatterns = patterns.filter((_, index) => optional.includes(texts[index]!));
  const filter = ignored.filterFor(patterns, optionalPatterns, plainPath(directory, HOST));
  return new FileSet(patterns, filter, isNoInput);
}

export function outputSetOf(texts: readonly string[], directory: string): FileSet {
  return new FileSet(
    texts.map((text) => parsePattern(text, directory, HOST)),
    undefined,
    isFolderNote,
  );
}
