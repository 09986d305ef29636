// The diff of `--fmt --check`. Where several diffs are equally short, npm's libraries choose
// differently from just, which anchors on unique lines and then slides changes downwards.
import { type Paint, SGR } from '../system/style.js';
import { type EditSink, myers } from './myers.js';

interface Run {
  readonly tag: ' ' | '-' | '+';
  lines: string[];
}

function uniqueIndexes(lines: readonly string[]): number[] {
  const counts = new Map<string, number>();
  for (const line of lines) counts.set(line, (counts.get(line) ?? 0) + 1);
  return [...lines.keys()].filter((index) => counts.get(lines[index]!) === 1);
}

function patience(old: readonly string[], fresh: readonly string[]): Run[] {
  const runs: Run[] = [];
  const emit: EditSink = (tag, oldIndex, newIndex, length) => {
    if (length > 0)
      runs.push({
        tag,
        lines: tag === '+' ? fresh.slice(newIndex, newIndex + length) : old.slice(oldIndex, oldIndex + length),
      });
  };
  let [oldStart, newStart] = [0, 0];
  const advanceTo = (oldEnd: number, newEnd: number): void => {
    myers(old, fresh, { oldStart, oldEnd, newStart, newEnd }, emit);
    [oldStart, newStart] = [oldEnd, newEnd];
  };
  const [oldUnique, newUnique] = [uniqueIndexes(old), uniqueIndexes(fresh)];
  const whole = { oldStart, oldEnd: oldUnique.length, newStart, newEnd: newUnique.length };
  myers(
    oldUnique.map((index) => old[index]!),
    newUnique.map((index) => fresh[index]!),
    whole,
    (tag, oldIndex, newIndex, length) => {
      for (let step = 0; tag === ' ' && step < length; step++)
        advanceTo(oldUnique[oldIndex + step]!, newUnique[newIndex + step]!);
    },
  );
  advanceTo(old.length, fresh.length);
  return runs;
}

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

export function diffLines(before: string, after: string, paint: Paint): string {
  const split = (text: string): string[] => text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
  const runs = patience(split(before), split(after));
  for (const tag of ['-', '+']) {
    for (let index = 0; index < runs.length; index++)
      if (runs[index]!.tag === tag) index = slide(runs, slide(runs, index, -1), 1);
  }
  const render = ({ tag, lines }: Run): string =>
    lines
      .map((line) =>
        paint({ ' ': '', '-': SGR.red, '+': SGR.green }[tag], tag + line + (/[\r\n]$/.test(line) ? '' : '\n')),
      )
      .join('');
  // Between two matches, all deletions come before all insertions.
  let text = '';
  let insertions = '';
  for (const run of runs) {
    if (run.tag === '+') insertions += render(run);
    else if (run.tag === '-') text += render(run);
    else [text, insertions] = [text + insertions + render(run), ''];
  }
  return text + insertions;
}
