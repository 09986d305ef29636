// Many paths, grouped by directory. Making a whole string for each path would cost an unchanged run more than listing
// the files does.
import { statOf } from '../system/files/files.js';
import { orUndefined } from '../system/os-error.js';
import { slashed } from './paths.js';

export interface Folder {
  /** The directory, with a slash at its end. */
  readonly prefix: string;
  readonly names: readonly string[];
}

export function countOf(folders: readonly Folder[]): number {
  return folders.reduce((sum, { names }) => sum + names.length, 0);
}

export function pathsOf(folders: readonly Folder[]): string[] {
  return folders.flatMap(({ prefix, names }) => names.map((name) => prefix + name));
}

/** The reverse of `pathsOf`. */
export function foldersOf(paths: readonly string[]): Folder[] {
  const folders: { prefix: string; names: string[] }[] = [];
  for (const path of paths) {
    const start = path.lastIndexOf('/') + 1;
    const last = folders.at(-1);
    if (last?.prefix.length === start && path.startsWith(last.prefix)) last.names.push(path.slice(start));
    else folders.push({ prefix: path.slice(0, start), names: [path.slice(start)] });
  }
  return folders;
}

/**
 * Makes the folders below the current directory relative, since the system finds a short path sooner. The folders stay
 * absolute if the current directory has been replaced.
 */
export function shortened(folders: readonly Folder[]): readonly Folder[] {
  const current = orUndefined(() => `${slashed(process.cwd())}/`);
  const here = statOf('.');
  const named = current === undefined ? undefined : statOf(current);
  if (!here || !named || here.ino !== named.ino || here.dev !== named.dev) return folders;
  return folders.map(({ prefix, names }) => ({
    prefix: prefix.startsWith(current!) ? prefix.slice(current!.length) : prefix,
    names,
  }));
}
