// Where to look for the justfiles that may load a file.
import { type Dirent, readdirSync } from 'node:fs';
import { JUSTFILE_NAMES } from '../load/search.js';
import { ancestors, joinPath } from '../system/files/paths.js';
import { orUndefined } from '../system/os-error.js';

/** An editor may be opened on a home directory. The nearest directories come first. */
const MOST_DIRECTORIES = 5000;
const SKIPPED = new Set(['.git', '.hg', '.svn', '.venv', '.cache', 'node_modules', 'target', '__pycache__']);

export function hasJustfileName(name: string): boolean {
  return JUSTFILE_NAMES.includes(name.toLowerCase());
}

interface Listing {
  readonly justfiles: readonly string[];
  /** Files that end in `.just`. */
  readonly others: readonly string[];
  readonly directories: readonly string[];
}

/** Reads each directory once. */
export class Candidates {
  private readonly listings = new Map<string, Listing>();

  /** The justfiles in `directory` and above it, nearest first. */
  above(directory: string): string[] {
    return [...ancestors(directory)].flatMap((ancestor) => this.list(ancestor).justfiles);
  }

  /** The justfiles below `folders`, and then the `.just` files there and in `directory`. */
  elsewhere(directory: string, folders: readonly string[]): string[] {
    const reached = new Set(folders);
    for (const parent of reached) {
      for (const child of this.list(parent).directories) if (reached.size < MOST_DIRECTORIES) reached.add(child);
    }
    const listings = [...reached.add(directory)].map((path) => this.list(path));
    return [...listings.flatMap(({ justfiles }) => justfiles), ...listings.flatMap(({ others }) => others)];
  }

  private list(directory: string): Listing {
    const known = this.listings.get(directory);
    if (known) return known;
    const entries = orUndefined(() => readdirSync(directory, { withFileTypes: true })) ?? [];
    const paths = (wanted: (entry: Dirent) => boolean): string[] =>
      entries
        .filter(wanted)
        .map(({ name }) => joinPath(directory, name))
        .sort();
    const isFile = (entry: Dirent): boolean => entry.isFile() || entry.isSymbolicLink();
    const listing = {
      justfiles: paths((entry) => isFile(entry) && hasJustfileName(entry.name)),
      others: paths((entry) => isFile(entry) && entry.name.endsWith('.just')),
      directories: paths((entry) => entry.isDirectory() && !SKIPPED.has(entry.name)),
    };
    this.listings.set(directory, listing);
    return listing;
  }
}
