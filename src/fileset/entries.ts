// Lists the entries of a directory, even those whose names are not UTF-8.
import { type Dirent, lstatSync, readdirSync, type Stats } from 'node:fs';
import { JrError } from '../diagnostics/error.js';
import { causeOf, errorCode, orUndefined } from '../system/os-error.js';
import { childPath, decodeName, nativePath, slashed } from './paths.js';

export type Entry = Pick<Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

/** A directory that cannot be read counts as empty, since the recipe cannot read it either. */
const NOTHING_THERE = ['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG', 'EACCES', 'EPERM'];

/** `prefix` is the directory, with a slash at its end. */
export function entryAt(prefix: string, name: string): Entry | undefined {
  const stats: Stats | undefined = orUndefined(() => lstatSync(nativePath(prefix + name), { throwIfNoEntry: false }));
  return stats && Object.assign(stats, { name });
}

/** Whether the directory is the top of a git checkout. In a worktree or a submodule, `.git` is a file. */
export function isRepositoryTop(directory: string): boolean {
  return entryAt(childPath(slashed(directory), ''), '.git') !== undefined;
}

function readEntries(prefix: string): Entry[] {
  const path = nativePath(prefix);
  if (typeof path === 'string') {
    const entries = readdirSync(path, { withFileTypes: true });
    if (!entries.some((entry) => entry.name.includes('\ufffd'))) return entries;
  }
  return readdirSync(path, 'buffer').flatMap((bytes) => entryAt(prefix, decodeName(bytes)) ?? []);
}

/** The entries are in no particular order. A directory that is gone or unreadable has no entries. */
export function entriesOf(prefix: string): Entry[] {
  try {
    return readEntries(prefix);
  } catch (error) {
    if (NOTHING_THERE.includes(errorCode(error) ?? '')) return [];
    throw new JrError(`cannot read \`${prefix}\`: ${causeOf(error)}`);
  }
}
