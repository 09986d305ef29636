import { readFileSync, type Stats } from 'node:fs';
import { nativePath } from '../fileset/paths.js';
import { orUndefined } from '../system/os-error.js';

/** What was last seen of a file, of a link, or of a link and its target. */
export interface FileState {
  readonly size: number;
  readonly mtimeMs: number;
  readonly ctimeMs: number;
  readonly ino: number;
  readonly mode: number;
  /** Only known for small files that have been heard of. */
  readonly hash: number | undefined;
  /** Where a link points. */
  readonly link: string | undefined;
}

const LARGEST_HASHED_FILE = 256 * 1024;

function stateOf({ size, mtimeMs, ctimeMs, ino, mode }: Stats, link?: string, hash?: number): FileState {
  return { size, mtimeMs, ctimeMs, ino, mode, hash, link };
}

/** For something of which only the existence counts: a link that is not followed, or a named pipe. */
export function bareState(link?: string): FileState {
  return { size: 0, mtimeMs: 0, ctimeMs: 0, ino: 0, mode: 0, hash: undefined, link };
}

/** Times alone cannot tell two writes within one tick of a file system's clock apart. */
function contentHash(path: string, { size }: Stats): number | undefined {
  const contents = size <= LARGEST_HASHED_FILE ? orUndefined(() => readFileSync(nativePath(path))) : undefined;
  if (!contents) return undefined;
  // FNV-1a. It only has to settle what size and times leave open, and `node:crypto` is slow to load.
  let hash = 0x811c9dc5;
  for (let at = 0; at < contents.length; at++) hash = Math.imul(hash ^ contents[at]!, 0x01000193);
  return hash;
}

/**
 * A file of which only the ctime has moved may have been edited by a tool that puts the mtime back. It may also
 * just have had a `chmod +x` that it did not need, or a hard link made to it. Without hashes, that is a `maybe`.
 */
export function difference(before: FileState | undefined, after: FileState | undefined): 'none' | 'maybe' | 'some' {
  if (!before || !after) return before === after ? 'none' : 'some';
  if (
    before.size !== after.size ||
    before.mtimeMs !== after.mtimeMs ||
    before.ino !== after.ino ||
    before.mode !== after.mode ||
    before.link !== after.link
  )
    return 'some';
  if (before.hash !== undefined && after.hash !== undefined) return before.hash === after.hash ? 'none' : 'some';
  return before.ctimeMs === after.ctimeMs ? 'none' : 'maybe';
}

/** A regular file's state now. `isSuspect` says that an event has named it. */
export function nextState(
  path: string,
  stats: Stats,
  before: FileState | undefined,
  isSuspect: boolean,
  link?: string,
): FileState {
  const hasMoved = before !== undefined && (before.ctimeMs !== stats.ctimeMs || before.ino !== stats.ino);
  return stateOf(stats, link, isSuspect || hasMoved ? contentHash(path, stats) : before?.hash);
}
