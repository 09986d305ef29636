// Holds each row's times against those of an earlier revision of jr, which took its turns in the same rounds.
import { median, medianRatio } from './measure.js';
import { BASELINE } from './programs.js';

const MOST_RATIO = 1.05;

/** For each program's name, the milliseconds of each round. */
export type Samples = ReadonlyMap<string, readonly number[]>;

interface Comparison {
  readonly work: string;
  readonly program: string;
  readonly own: readonly number[];
  readonly earlier: readonly number[];
}

const comparisons: Comparison[] = [];

/** Notes the baseline's samples for the last table, and returns the samples of all other programs. */
export function compareWithBaseline(work: string, samples: Samples): Samples {
  for (const [program, own] of samples) {
    const earlier = samples.get(program + BASELINE);
    if (earlier) comparisons.push({ work, program, own, earlier });
  }
  return new Map([...samples].filter(([program]) => !program.endsWith(BASELINE)));
}

/** The ratios between which the true median lies in 19 runs of 20, by the sign test. Under six rounds give no such range. */
function rangeOf({ own, earlier }: Comparison): string {
  const ratios = own.map((time, round) => time / earlier[round]!).sort((a, b) => a - b);
  if (ratios.length < 6) return '';
  const outside = Math.max(0, Math.floor((ratios.length - 1 - 1.96 * Math.sqrt(ratios.length)) / 2));
  return `${ratios[outside]!.toFixed(2)}–${ratios.at(-1 - outside)!.toFixed(2)}`;
}

/** Prints every comparison, and returns whether all are within the limit. */
export function reportBaseline(revision: string): boolean {
  console.log(`\nBeside ${revision}\n`);
  if (comparisons.length === 0) {
    console.log('None of these rows has a time of the baseline, so nothing was compared.');
    return false;
  }
  console.log('| Work | Program | ms | Baseline, ms | × baseline | 95% range | |\n|---|---|--:|--:|--:|--:|---|');
  const slower = comparisons.filter(({ own, earlier }) => medianRatio(own, earlier) > MOST_RATIO);
  for (const comparison of comparisons) {
    const { work, program, own, earlier } = comparison;
    const figures = [median(own).toFixed(1), median(earlier).toFixed(1), medianRatio(own, earlier).toFixed(3)];
    const verdict = slower.includes(comparison) ? '**slower**' : '';
    console.log(`| ${[work, program, ...figures, rangeOf(comparison), verdict].join(' | ')} |`);
  }
  console.log(`\n${slower.length} of ${comparisons.length} rows take over ${MOST_RATIO} times as long as ${revision}.`);
  for (const { work, program } of slower) console.log(`- ${work} (${program})`);
  return slower.length === 0;
}
