// What the store is told about a recipe. Paths are absolute, with forward slashes.
import type { Stats } from 'node:fs';

export interface Outputs {
  /** What the names in an archive are relative to. */
  readonly directory: string;
  /** Each pattern's path up to its first wildcard. */
  readonly bases: readonly string[];
  /** Whether the patterns cover the path, whatever is on disk. */
  declares(path: string): boolean;
  /** An input is never stored, removed or overwritten, even if it is also declared. */
  isInput(path: string): boolean;
  /** The declared files, links and directories that exist now. */
  list(): string[];
}

/**
 * What a restore may do with something that it finds among the outputs. It may replace or remove what is
 * `removable`, and only replace what is `replaceable`. What is `kept` stays beside the restored files.
 * Anything `foreign` keeps the archive from being restored, unless the archive has the very same file.
 */
export type Standing = 'removable' | 'replaceable' | 'kept' | 'foreign';

export interface RestoreTarget extends Outputs {
  standingOf(path: string, stats: Stats): Standing;
}

/** Whose archive it is. Projects share the store, and this is how `--clean` tells them apart. */
export interface Origin {
  /** What messages call it: `api::build`. */
  readonly name: string;
  /** The same however it is reached: `packages/api/build`. */
  readonly recipe: string;
  /** The path of its justfile. */
  readonly justfile: string;
  /** The recipe as it is written, which is the same in every checkout. */
  readonly definition: string;
}
