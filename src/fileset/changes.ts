// What happened to files between two snapshots, including writes that left the contents as they were.
import type { Difference, Snapshot } from './snapshot.js';
import type { StampChange } from './stamp.js';

export interface FileChange {
  readonly name: string;
  /** A file that is `written` or has a new `status` has the same content and permissions as before. */
  readonly kind: Difference['kind'] | Exclude<StampChange, 'none'>;
}

/** A change of permissions makes a file `changed` only if the changed bits are in `mask`. */
export function changesBetween(before: Snapshot, after: Snapshot, mask: number): FileChange[] {
  if (after.summary.stampDigest === before.summary.stampDigest && after.summary.digest === before.summary.digest)
    return [];
  const changes: FileChange[] = [...before.differences(after, mask)];
  const different = new Set(changes.map(({ name }) => name));
  for (const [index, name] of before.names.entries()) {
    if (different.has(name)) continue;
    const at = after.names[index] === name ? index : after.indexOf(name)!;
    const kind = before.stamps.changeAt(index, after.stamps, at);
    if (kind !== 'none') changes.push({ name, kind });
  }
  return changes;
}
