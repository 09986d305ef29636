// Where to cut a region in two: the search of Myers' algorithm, from both corners at once.
import type { Region } from './region.js';

/** Past this many edits from each corner, the search settles for a good cut instead of the best. */
const EXACT_EDITS = 256;
/** A good cut is at a run of matches this long, which was reached at this pace. */
const GOOD_RUN = 20;
const GOOD_LINES_PER_EDIT = 4;

type Point = [x: number, y: number];

export function midpoint({ old, fresh, oldStart, oldEnd, newStart, newEnd }: Region): Point {
  const [n, m] = [oldEnd - oldStart, newEnd - newStart];
  const delta = n - m;
  const limit = Math.max(EXACT_EDITS, Math.floor(Math.sqrt(n + m)));
  const centre = limit + 1;
  // For each search, how far from its own corner it has come on each diagonal `k = x - y`.
  const reached = [new Int32Array(2 * centre + 1), new Int32Array(2 * centre + 1)] as const;
  const inTexts = (backwards: boolean, x: number, k: number): Point =>
    backwards ? [oldEnd - x, newEnd - x + k] : [oldStart + x, newStart + x - k];

  for (let edits = 0; edits <= limit; edits++) {
    let good: Point | undefined;
    let progressToBeat = GOOD_LINES_PER_EDIT * edits;
    for (const backwards of [false, true]) {
      const [own, other] = backwards ? [reached[1], reached[0]] : reached;
      for (let k = edits; k >= -edits; k -= 2) {
        const below = own[centre + k - 1]!;
        const above = own[centre + k + 1]!;
        const from = k === -edits || (k !== edits && below < above) ? above : below + 1;
        let x = from;
        while (
          x < n &&
          x - k < m &&
          (backwards
            ? old[oldEnd - 1 - x] === fresh[newEnd - 1 - x + k]
            : old[oldStart + x] === fresh[newStart + x - k])
        )
          x++;
        own[centre + k] = x;
        const topOfRun = backwards ? x : from;
        const mayMeet = (delta % 2 === 0) === backwards && Math.abs(k - delta) <= edits - Number(!backwards);
        if (mayMeet && x + other[centre + delta - k]! >= n) return inTexts(backwards, topOfRun, k);
        // As in just, the forward search counts the run on the old side only.
        const progress = x + (topOfRun - k) - Math.abs(k);
        if (edits > EXACT_EDITS && x - from >= GOOD_RUN && progress > progressToBeat)
          [good, progressToBeat] = [inTexts(backwards, topOfRun, k), progress];
      }
    }
    if (good) return good;
  }

  let [farthest, distance] = [inTexts(false, 0, 0), 0];
  for (const backwards of [true, false]) {
    for (let k = limit; k >= -limit; k -= 2) {
      const x = reached[backwards ? 1 : 0][centre + k]!;
      if (x <= n && x - k <= m && 2 * x - k > distance) [farthest, distance] = [inTexts(backwards, x, k), 2 * x - k];
    }
  }
  return farthest;
}
