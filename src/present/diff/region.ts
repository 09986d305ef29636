// What the steps of the diff share: a stretch of the two texts, and where its edits go.

export type Tag = ' ' | '-' | '+';

/** Takes runs of edits in order: the lines of a deletion or match are old ones, those of an insertion new. */
export type EditSink = (tag: Tag, oldIndex: number, newIndex: number, length: number) => void;

export interface Region {
  readonly old: readonly string[];
  readonly fresh: readonly string[];
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly newStart: number;
  readonly newEnd: number;
}

export function wholeRegion(old: readonly string[], fresh: readonly string[]): Region {
  return { old, fresh, oldStart: 0, oldEnd: old.length, newStart: 0, newEnd: fresh.length };
}

/** The lines at the given indexes, as texts of their own. */
export function selection(
  old: readonly string[],
  fresh: readonly string[],
  oldIndexes: readonly number[],
  newIndexes: readonly number[],
): Region {
  return wholeRegion(
    oldIndexes.map((index) => old[index]!),
    newIndexes.map((index) => fresh[index]!),
  );
}

/** Emits the lines with which both sides begin and end, and has `compare` do what lies between. */
export function trimmed(region: Region, emit: EditSink, compare: (middle: Region) => void): void {
  const { old, fresh } = region;
  let { oldStart, oldEnd, newStart, newEnd } = region;
  while (oldStart < oldEnd && newStart < newEnd && old[oldStart] === fresh[newStart])
    [oldStart, newStart] = [oldStart + 1, newStart + 1];
  while (oldStart < oldEnd && newStart < newEnd && old[oldEnd - 1] === fresh[newEnd - 1])
    [oldEnd, newEnd] = [oldEnd - 1, newEnd - 1];
  emit(' ', region.oldStart, region.newStart, oldStart - region.oldStart);
  compare({ old, fresh, oldStart, oldEnd, newStart, newEnd });
  emit(' ', oldEnd, newEnd, region.oldEnd - oldEnd);
}

export function hasEmptySide({ oldStart, oldEnd, newStart, newEnd }: Region): boolean {
  return oldStart === oldEnd || newStart === newEnd;
}

export function replaceAll({ oldStart, oldEnd, newStart, newEnd }: Region, emit: EditSink): void {
  emit('-', oldStart, newStart, oldEnd - oldStart);
  emit('+', oldEnd, newStart, newEnd - newStart);
}

export function countLines(lines: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const line of lines) counts.set(line, (counts.get(line) ?? 0) + 1);
  return counts;
}
