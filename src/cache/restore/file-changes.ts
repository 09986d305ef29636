// What a run did to each file among the recipe's outputs.
import { UNREAD } from '../../fileset/snapshot.js';
import { statOf } from '../../system/files/files.js';
import { ancestors } from '../../system/files/paths.js';
import { OUTPUT_PERMISSIONS } from '../recipe/declared-files.js';
import type { FoundOutput, FoundOutputs } from './found-outputs.js';

export type Fate = 'created' | 'replaced' | 'overwritten' | 'untouched';

/** The entries of `created` come from the survey after the run. All other entries come from the survey before it. */
export interface FileChanges {
  readonly before: FoundOutputs;
  readonly after: FoundOutputs;
  /** The files that were not there when the body began. */
  readonly created: FoundOutput[];
  /** The files whose place a new file has taken. */
  readonly replaced: FoundOutput[];
  /** The files that were written in place, and that the recipe may therefore have read first. */
  readonly overwritten: FoundOutput[];
  readonly untouched: FoundOutput[];
}

type Surveys = Pick<FileChanges, 'before' | 'after'>;

export function wroteNothing({ created, replaced, overwritten }: FileChanges): boolean {
  return created.length + replaced.length + overwritten.length === 0;
}

/** Whether a file from before the run has the same content and permissions after it. */
export function isUnchanged({ before, after }: Surveys, { name, index }: FoundOutput): boolean {
  const now = after.get(name);
  return now !== undefined && before.snapshot.isSame(index, after.snapshot, now.index, OUTPUT_PERMISSIONS);
}

/** Where files have no creation time, Node gives zero or the change time instead. */
export function keepsCreationTimes(directory: string): boolean {
  const device = statOf(directory)?.dev;
  return [...ancestors(directory)]
    .map(statOf)
    .some((stats) => stats && stats.dev === device && stats.birthtimeMs > 0 && stats.birthtimeMs !== stats.ctimeMs);
}

/** `old` is the file that had the same name when the body began. */
export function fateOf(
  { before, after }: Surveys,
  old: FoundOutput | undefined,
  { index, isDirectory }: FoundOutput,
  hasCreationTimes: boolean,
): Fate {
  if (!old || old.isDirectory !== isDirectory) return 'created';
  const [earlier, later] = [before.snapshot.stamps, after.snapshot.stamps];
  if (earlier.inode(old.index) !== later.inode(index)) return 'replaced';
  // A new file often gets the inode that was freed a moment ago, and `cp -p` gives it the old time too.
  if (hasCreationTimes && earlier.createdAt(old.index) !== later.createdAt(index)) return 'replaced';
  if (isDirectory) return 'untouched';
  // The change time is no sign of a write, since `chmod -R` moves that of every stale file.
  if (earlier.changeAt(old.index, later, index) === 'written') return 'overwritten';
  const hashes = [before.snapshot.hashAt(old.index), after.snapshot.hashAt(index)];
  return hashes.includes(UNREAD) || hashes[0] === hashes[1] ? 'untouched' : 'overwritten';
}
