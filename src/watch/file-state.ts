import { readFileSync } from 'node:fs';
import { nativePath } from '../fileset/paths.js';
import { type Stamp, stampChange } from '../fileset/stamp.js';
import { sha256 } from '../system/files/sha256.js';
import type { StatFields } from '../system/files/stat-fields.js';
import { orUndefined } from '../system/os-error.js';

/** What was last seen of a file, of a link, or of a link and its target. */
export interface FileState extends Stamp {
  readonly birthtimeMs: number;
  /** `touch` gives a file one time of access and of change. Writing it does not. */
  readonly hasEqualTimes: boolean;
  /** Only known for small files that have been heard of. */
  readonly hash: string | undefined;
  /** Where a link points. */
  readonly link: string | undefined;
}

const LARGEST_HASHED_FILE = 4 * 1024 * 1024;

function stateOf(stats: StatFields, link?: string, hash?: string): FileState {
  // Spreading a stamp here would make the first look at a large tree take half as long again.
  const { size, atimeMs, mtimeMs, ctimeMs, birthtimeMs, ino, mode } = stats;
  return { size, mtimeMs, ctimeMs, ino, mode, birthtimeMs, hasEqualTimes: atimeMs === mtimeMs, hash, link };
}

/** For something of which only the existence counts: a link that is not followed, or a named pipe. */
export function bareState(link?: string): FileState {
  return {
    size: 0,
    mtimeMs: 0,
    ctimeMs: 0,
    ino: 0,
    birthtimeMs: 0,
    hasEqualTimes: false,
    mode: 0,
    hash: undefined,
    link,
  };
}

/** Times alone cannot tell two writes within one tick of a file system's clock apart. */
function contentHash(path: string, { size }: StatFields): string | undefined {
  const contents = size <= LARGEST_HASHED_FILE ? orUndefined(() => readFileSync(nativePath(path))) : undefined;
  return contents && sha256(contents);
}

/**
 * `slight` is what a run may do to a file without meaning anything: write what it held already, or move only its
 * ctime, by a `chmod +x` that it did not need or a hard link. Without hashes, an edit that puts the mtime back looks
 * the same.
 */
export function difference(before: FileState | undefined, after: FileState | undefined): 'none' | 'slight' | 'some' {
  if (!before || !after) return before === after ? 'none' : 'some';
  if (before.size !== after.size || before.mode !== after.mode || before.link !== after.link) return 'some';
  const areHashed = before.hash !== undefined && after.hash !== undefined;
  if (areHashed && before.hash !== after.hash) return 'some';
  const change = stampChange(before, after);
  if (change !== 'written') return areHashed || change === 'none' ? 'none' : 'slight';
  const isSameFile = before.ino === after.ino && before.birthtimeMs === after.birthtimeMs;
  const wasTouched = isSameFile && after.hasEqualTimes;
  return areHashed && !wasTouched ? 'slight' : 'some';
}

/** A regular file's state now. `isSuspect` says that an event has named it. */
export function nextState(
  path: string,
  stats: StatFields,
  before: FileState | undefined,
  isSuspect: boolean,
  link?: string,
): FileState {
  const hasMoved = before !== undefined && stampChange(before, stats) !== 'none';
  return stateOf(stats, link, isSuspect || hasMoved ? contentHash(path, stats) : before?.hash);
}
