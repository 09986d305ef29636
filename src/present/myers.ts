// Myers' difference algorithm, in its linear-space form.

/** Takes runs of edits in order: the lines of a deletion or match are old ones, those of an insertion new. */
export type EditSink = (tag: ' ' | '-' | '+', oldIndex: number, newIndex: number, length: number) => void;

export interface Region {
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly newStart: number;
  readonly newEnd: number;
}

/** Searches from both corners until the paths meet, and returns where. */
function midpoint(
  old: readonly string[],
  fresh: readonly string[],
  { oldStart, oldEnd, newStart, newEnd }: Region,
): [number, number] {
  const [n, m] = [oldEnd - oldStart, newEnd - newStart];
  const delta = n - m;
  const centre = n + m + 2;
  const reached = [new Int32Array(2 * centre), new Int32Array(2 * centre)] as const;
  for (let edits = 0; ; edits++) {
    for (const backwards of [false, true]) {
      const [own, other] = backwards ? [reached[1], reached[0]] : reached;
      for (let k = edits; k >= -edits; k -= 2) {
        const [below, above] = [own[centre + k - 1]!, own[centre + k + 1]!];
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
        const mayMeet = (delta % 2 === 0) === backwards && Math.abs(k - delta) <= edits - Number(!backwards);
        if (mayMeet && x + other[centre + delta - k]! >= n)
          return backwards ? [oldEnd - x, newEnd - x + k] : [oldStart + from, newStart + from - k];
      }
    }
  }
}

export function myers(old: readonly string[], fresh: readonly string[], region: Region, emit: EditSink): void {
  let { oldStart, oldEnd, newStart, newEnd } = region;
  while (oldStart < oldEnd && newStart < newEnd && old[oldStart] === fresh[newStart])
    [oldStart, newStart] = [oldStart + 1, newStart + 1];
  while (oldStart < oldEnd && newStart < newEnd && old[oldEnd - 1] === fresh[newEnd - 1])
    [oldEnd, newEnd] = [oldEnd - 1, newEnd - 1];
  emit(' ', region.oldStart, region.newStart, oldStart - region.oldStart);
  if (oldStart === oldEnd || newStart === newEnd) {
    emit('-', oldStart, newStart, oldEnd - oldStart);
    emit('+', oldStart, newStart, newEnd - newStart);
  } else {
    const [x, y] = midpoint(old, fresh, { oldStart, oldEnd, newStart, newEnd });
    myers(old, fresh, { oldStart, oldEnd: x, newStart, newEnd: y }, emit);
    myers(old, fresh, { oldStart: x, oldEnd, newStart: y, newEnd }, emit);
  }
  emit(' ', oldEnd, newEnd, region.oldEnd - oldEnd);
}
