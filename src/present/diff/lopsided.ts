// Shortcuts for a region with one side much longer than the other, where a search from the corners is slow.
import { type EditSink, type Region, replaceAll, type Tag } from './region.js';

const FEW_LINES = 64;
const MANY_LINES = 512;
const LONG_RUN = 96;
const STRAY_LINES = 4;

function sides({ oldStart, oldEnd, newStart, newEnd }: Region): { short: number; long: number; isOldLong: boolean } {
  const [n, m] = [oldEnd - oldStart, newEnd - newStart];
  return { short: Math.min(n, m), long: Math.max(n, m), isOldLong: n > m };
}

/** The longest long match that only a few stray lines of the long side keep from the start. */
function leadingRun(region: Region): { x: number; y: number; length: number } | undefined {
  const { old, fresh, oldStart, oldEnd, newStart, newEnd } = region;
  const { short, long, isOldLong } = sides(region);
  if (short <= LONG_RUN || long < 2 * short) return undefined;
  let best = { x: oldStart, y: newStart, length: 0 };
  for (let stray = 1; stray <= STRAY_LINES; stray++) {
    const [x, y] = isOldLong ? [oldStart + stray, newStart] : [oldStart, newStart + stray];
    let length = 0;
    while (x + length < oldEnd && y + length < newEnd && old[x + length] === fresh[y + length]) length++;
    if (length > best.length) best = { x, y, length };
  }
  return best.length >= LONG_RUN ? best : undefined;
}

/** Emits such matches while there are any, and returns the rest. */
export function takeLeadingRuns(region: Region, emit: EditSink): Region {
  let rest = region;
  for (let run = leadingRun(rest); run; run = leadingRun(rest)) {
    const { x, y, length } = run;
    replaceAll({ ...rest, oldEnd: x, newEnd: y }, emit);
    emit(' ', x, y, length);
    rest = { ...rest, oldStart: x + length, newStart: y + length };
  }
  return rest;
}

export function fitsTable(region: Region): boolean {
  const { short, long } = sides(region);
  return short <= FEW_LINES && long >= MANY_LINES;
}

/** Compares a few lines with very many, by a table of how many can still match from each pair of positions on. */
export function compareByTable(region: Region, emit: EditSink): void {
  const { old, fresh, oldStart, oldEnd, newStart, newEnd } = region;
  const [n, m] = [oldEnd - oldStart, newEnd - newStart];
  const matches = (x: number, y: number): boolean => old[oldStart + x] === fresh[newStart + y];
  const table = new Uint8Array((n + 1) * (m + 1));
  const common = (x: number, y: number): number => table[x * (m + 1) + y]!;
  for (let x = n - 1; x >= 0; x--) {
    for (let y = m - 1; y >= 0; y--)
      table[x * (m + 1) + y] = matches(x, y) ? common(x + 1, y + 1) + 1 : Math.max(common(x + 1, y), common(x, y + 1));
  }
  const step = (x: number, y: number): Tag => {
    if (matches(x, y)) return ' ';
    // Where either will do, the line of the short side goes.
    const gain = common(x + 1, y) - common(x, y + 1);
    return gain > 0 || (gain === 0 && n < m) ? '-' : '+';
  };
  let [x, y] = [0, 0];
  while (x < n && y < m) {
    const [tag, fromX, fromY] = [step(x, y), x, y];
    do [x, y] = [x + Number(tag !== '+'), y + Number(tag !== '-')];
    while (x < n && y < m && step(x, y) === tag);
    emit(tag, oldStart + fromX, newStart + fromY, Math.max(x - fromX, y - fromY));
  }
  replaceAll({ ...region, oldStart: oldStart + x, newStart: newStart + y }, emit);
}
