// Tidies an alignment: changes slide over lines that repeat, to join each other or to lie as low as they can.
import type { Run } from './patience.js';

/** How many lines two runs share at the ends that lie in the direction of `step`. */
function overlap(inserted: readonly string[], kept: readonly string[], step: -1 | 1): number {
  let length = 0;
  while (
    length < Math.min(inserted.length, kept.length) &&
    inserted.at(step > 0 ? length : -1 - length) === kept.at(step > 0 ? length : -1 - length)
  )
    length++;
  return length;
}

/** Moves the run at `index` as far up or down as it goes, merging it with its own kind. Returns where it ends up. */
function slide(runs: Run[], index: number, step: -1 | 1): number {
  const ordered = (first: readonly string[], second: readonly string[]): string[] =>
    step > 0 ? [...first, ...second] : [...second, ...first];
  const remove = (at: number): void => {
    runs.splice(at, 1);
    if (at < index) index--;
  };
  for (let neighbour = runs[index + step]; neighbour; neighbour = runs[index + step]) {
    const run = runs[index]!;
    if (neighbour.tag === run.tag) {
      run.lines = ordered(run.lines, neighbour.lines);
      remove(index + step);
    } else if (neighbour.tag !== ' ') {
      [runs[index], runs[index + step]] = [neighbour, run];
      index += step;
    } else {
      const length = overlap(run.lines, neighbour.lines, step);
      // A deletion crosses a match only towards another deletion.
      if (length === 0 || (run.tag === '-' && runs[index + 2 * step]?.tag !== '-')) break;
      const passed = neighbour.lines.splice(step > 0 ? 0 : -length, length);
      run.lines = ordered(step > 0 ? run.lines.slice(length) : run.lines.slice(0, -length), passed);
      const behind = runs[index - step];
      if (behind?.tag === ' ') behind.lines = ordered(behind.lines, passed);
      else runs.splice(step > 0 ? index++ : index + 1, 0, { tag: ' ', lines: passed });
      if (neighbour.lines.length === 0) remove(index + step);
    }
  }
  return index;
}

export function slideChanges(runs: Run[]): void {
  for (const tag of ['-', '+']) {
    for (let index = 0; index < runs.length; index++)
      if (runs[index]!.tag === tag) index = slide(runs, slide(runs, index, -1), 1);
  }
}
