// What the store is told about a recipe. Paths are absolute, with forward slashes.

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
  /** Whether a declared file that the archive lacks is to stay beside what is restored. */
  keeps?(path: string): boolean;
  /** Why a declared file that the archive lacks must stay. If there is a reason, nothing is restored. */
  reasonToKeep?(path: string): string | undefined;
}

/** Whose archive it is. Projects share the store, and this is how `--clean` tells them apart. */
export interface Origin {
  /** With its modules: `api::build`. */
  readonly recipe: string;
  /** The path of the root justfile. */
  readonly justfile: string;
  /** The recipe as it is written, which is the same in every checkout. */
  readonly definition: string;
}
