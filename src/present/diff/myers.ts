// Myers' difference algorithm, in its linear-space form.
import { compareByTable, fitsTable, takeLeadingRuns } from './lopsided.js';
import { midpoint } from './midpoint.js';
import { type EditSink, hasEmptySide, type Region, replaceAll, trimmed } from './region.js';

export function myers(region: Region, emit: EditSink): void {
  trimmed(region, emit, (middle) => {
    const rest = takeLeadingRuns(middle, emit);
    if (hasEmptySide(rest)) return replaceAll(rest, emit);
    if (fitsTable(rest)) return compareByTable(rest, emit);
    const [x, y] = midpoint(rest);
    myers({ ...rest, oldEnd: x, newEnd: y }, emit);
    myers({ ...rest, oldStart: x, newStart: y }, emit);
  });
}
