// The first alignment of two texts: lines that occur once in each anchor it, and what lies between is searched.
import { areUnrelated, compare } from './prune.js';
import { countLines, type EditSink, replaceAll, selection, type Tag, wholeRegion } from './region.js';

export interface Run {
  readonly tag: Tag;
  lines: string[];
}

function uniqueIndexes(lines: readonly string[]): number[] {
  const counts = countLines(lines);
  return [...lines.keys()].filter((index) => counts.get(lines[index]!) === 1);
}

export function patience(old: readonly string[], fresh: readonly string[]): Run[] {
  const runs: Run[] = [];
  const emit: EditSink = (tag, oldIndex, newIndex, length) => {
    if (length > 0)
      runs.push({
        tag,
        lines: tag === '+' ? fresh.slice(newIndex, newIndex + length) : old.slice(oldIndex, oldIndex + length),
      });
  };
  if (areUnrelated(old, fresh)) {
    replaceAll(wholeRegion(old, fresh), emit);
    return runs;
  }
  let [oldStart, newStart] = [0, 0];
  const advanceTo = (oldEnd: number, newEnd: number): void => {
    compare({ old, fresh, oldStart, oldEnd, newStart, newEnd }, emit);
    [oldStart, newStart] = [oldEnd, newEnd];
  };
  const [oldUnique, newUnique] = [uniqueIndexes(old), uniqueIndexes(fresh)];
  compare(selection(old, fresh, oldUnique, newUnique), (tag, oldIndex, newIndex, length) => {
    for (let step = 0; tag === ' ' && step < length; step++)
      advanceTo(oldUnique[oldIndex + step]!, newUnique[newIndex + step]!);
  });
  advanceTo(old.length, fresh.length);
  return runs;
}
