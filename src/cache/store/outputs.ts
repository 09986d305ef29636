// What the store is told about a recipe. Paths are absolute, with forward slashes.
import type { Stats } from 'node:fs';

export interface Outputs {
  /** The directory to which the names in an archive are relative. */
  readonly directory: string;
  /** Each pattern's path up to its first wildcard. */
  readonly bases: readonly string[];
  /** Whether the patterns cover the path, whatever is on disk. */
  declares(path: string): boolean;
  /** An input is never stored, removed or overwritten, even if it is also declared as an output. */
  isInput(path: string): boolean;
  /** The declared files, links and directories that exist now. */
  list(): string[];
}

/**
 * What a restore may do with a file that it finds among the outputs. A `removable` file may be replaced or removed, and
 * a `replaceable` file only replaced. A `kept` file stays beside the restored files, and a `spare` file does so
 * unless the archive has another in its place. A `foreign` file prevents the restore, unless the archive has the very
 * same file.
 */
export type Standing = 'removable' | 'replaceable' | 'kept' | 'spare' | 'foreign';

export interface RestoreTarget extends Outputs {
  /** A directory that does not exist yet. Files are written there first, and get their places once they are whole. */
  readonly drafts: string;
  standingOf(path: string, stats: Stats): Standing;
  /** Takes files and links out of the way, in the order given. */
  remove(paths: readonly string[]): void;
}

/** The recipe that an archive belongs to. Projects share the store, and `--clean` tells them apart by this. */
export interface Origin {
  /** The recipe's name in messages: `api::build`. */
  readonly name: string;
  /** The recipe's id, which is the same whichever justfile the run began with: `packages/api/build`. */
  readonly recipe: string;
  /** The path of the recipe's justfile. */
  readonly justfile: string;
  /** The recipe as it is written, which is the same in every checkout. */
  readonly definition: string;
}
