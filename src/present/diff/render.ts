// The diff of `--fmt --check`. Two texts have many diffs, and npm's libraries choose differently from just.
// Every threshold and tie-break in this folder decides which one is printed, and is set to agree with just.
import { type Paint, SGR } from '../../system/style.js';
import { patience, type Run } from './patience.js';
import { slideChanges } from './slide.js';

export function diffLines(before: string, after: string, paint: Paint): string {
  const split = (text: string): string[] => text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
  const runs = patience(split(before), split(after));
  slideChanges(runs);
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
