// Large regions are searched without the lines that cannot match, or would match only by chance.
import { myers } from './myers.js';
import { countLines, type EditSink, type Region, replaceAll, selection, trimmed, wholeRegion } from './region.js';

const LARGE_REGION = 512;
/** A region whose first or last line recurs this near on the other side is taken to be similar throughout. */
const NEARBY = 8;
const NEIGHBOURHOOD = 100;
const LINES_PER_CHANCE_MATCH = 1024;

type Presence = 'absent' | 'rare' | 'common';

function isWorthPruning({ old, fresh, oldStart, oldEnd, newStart, newEnd }: Region): boolean {
  if (Math.min(oldEnd - oldStart, newEnd - newStart) < LARGE_REGION) return false;
  for (let offset = 0; offset <= NEARBY; offset++) {
    if (old[oldStart] === fresh[newStart + offset] || old[oldStart + offset] === fresh[newStart]) return false;
    if (old[oldEnd - 1] === fresh[newEnd - 1 - offset] || old[oldEnd - 1 - offset] === fresh[newEnd - 1]) return false;
  }
  return true;
}

/** Whether a common line has absent ones on both sides, which outnumber the common ones by more than three to one. */
function isStranded(presences: readonly Presence[], index: number): boolean {
  const total = { absent: 0, common: 1 };
  for (const step of [-1, 1]) {
    const absentBefore = total.absent;
    for (let distance = 1; distance <= NEIGHBOURHOOD; distance++) {
      const presence = presences[index + step * distance];
      if (presence === undefined || presence === 'rare') break;
      total[presence]++;
    }
    if (total.absent === absentBefore) return false;
  }
  return total.absent > 3 * total.common;
}

function keptIndexes(lines: readonly string[], otherSide: readonly string[]): number[] {
  const counts = countLines(otherSide);
  const commonFrom = Math.floor(Math.sqrt(lines.length));
  const presences = lines.map((line): Presence => {
    const count = counts.get(line);
    if (count === undefined) return 'absent';
    return count < commonFrom ? 'rare' : 'common';
  });
  return [...lines.keys()].filter(
    (index) => presences[index] === 'rare' || (presences[index] === 'common' && !isStranded(presences, index)),
  );
}

function comparePruned(region: Region, emit: EditSink): void {
  const old = region.old.slice(region.oldStart, region.oldEnd);
  const fresh = region.fresh.slice(region.newStart, region.newEnd);
  const [oldKept, newKept] = [keptIndexes(old, fresh), keptIndexes(fresh, old)];
  if (oldKept.length === old.length && newKept.length === fresh.length) return myers(region, emit);
  let { oldStart, newStart } = region;
  myers(selection(old, fresh, oldKept, newKept), (tag, oldIndex, newIndex, length) => {
    // A run of matches falls apart wherever a line was left out.
    let matched = 0;
    for (let step = 0; tag === ' ' && step < length; step++) {
      const oldEnd = region.oldStart + oldKept[oldIndex + step]!;
      const newEnd = region.newStart + newKept[newIndex + step]!;
      if (oldEnd > oldStart || newEnd > newStart) {
        emit(' ', oldStart - matched, newStart - matched, matched);
        replaceAll({ ...region, oldStart, oldEnd, newStart, newEnd }, emit);
        matched = 0;
      }
      [oldStart, newStart, matched] = [oldEnd + 1, newEnd + 1, matched + 1];
    }
    emit(' ', oldStart - matched, newStart - matched, matched);
  });
  replaceAll({ ...region, oldStart, newStart }, emit);
}

/** Whether two large texts have so few lines in common that it is taken for chance. */
export function areUnrelated(old: readonly string[], fresh: readonly string[]): boolean {
  if (!isWorthPruning(wholeRegion(old, fresh))) return false;
  const oldLines = new Set(old);
  const byChance = Math.max(1, Math.min(old.length, fresh.length) / LINES_PER_CHANCE_MATCH);
  return fresh.filter((line) => oldLines.has(line)).length <= byChance;
}

export function compare(region: Region, emit: EditSink): void {
  trimmed(region, emit, (middle) => (isWorthPruning(middle) ? comparePruned : myers)(middle, emit));
}
