// The one definition of a file's state: the fields of `stat` that show a change, and what a change in them means.
import type { Stats } from 'node:fs';

export type Stamp = Readonly<Pick<Stats, 'size' | 'mtimeMs' | 'ctimeMs' | 'ino' | 'mode'>>;

/**
 * `written` means that the file was written to or replaced. `status` means that only its change time or permissions
 * moved, as after `chmod` or `ln`. An edit whose modification time was then put back also shows as `status`.
 */
export type StampChange = 'none' | 'status' | 'written';

/** An undefined stamp stands for a file that does not exist. */
export function stampChange(before: Stamp | undefined, after: Stamp | undefined): StampChange {
  if (!before || !after) return before === after ? 'none' : 'written';
  if (before.size !== after.size || before.mtimeMs !== after.mtimeMs || before.ino !== after.ino) return 'written';
  return before.ctimeMs === after.ctimeMs && before.mode === after.mode ? 'none' : 'status';
}
