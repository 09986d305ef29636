// Whole runs of jr in both forms, beside just, other runners and an empty Node script.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram } from '../../src/system/process/which.js';
import { ROOT } from '../bundling.js';
import { compareWithBaseline } from './baseline.js';
import { emptyNodeScript, median, medianRatio, peakMemory, timeInTurns, type Turn } from './measure.js';
import { roundsFor } from './options.js';
import { miseVariables } from './peers.js';
import { BASELINE, withBaseline } from './programs.js';
import type { Workload } from './workloads.js';

const EMPTY = 'empty Node script';
const PLAIN = ', plain';

/** The baseline has a copy of the project, since each revision would rewrite the other's records. */
function contendersFor(workload: Workload, directory: string, just: string | undefined): Map<string, Turn> {
  const [current, earlier] = [join(directory, 'new'), join(directory, 'old')];
  const runners = withBaseline();
  if (just !== undefined && workload.yardstick === undefined) runners.set('just', just);
  const contenders = new Map<string, Turn>([[EMPTY, emptyNodeScript(directory)]]);
  for (const [name, program] of runners) {
    const cwd = name.endsWith(BASELINE) ? earlier : current;
    if (mkdirSync(cwd, { recursive: true }) !== undefined) workload.setUp(cwd);
    const place = { cwd, store: `${cwd}-store` };
    contenders.set(name, { argv: [program, ...workload.args], ...place });
    if (workload.plainArgs) contenders.set(name + PLAIN, { argv: [program, ...workload.plainArgs], ...place });
  }
  Object.assign(process.env, miseVariables(current));
  for (const [name, argv] of Object.entries(workload.peers?.() ?? {}))
    if (findProgram(argv[0]!, process.env, ROOT)) contenders.set(name, { argv, cwd: current });
  return contenders;
}

function printRows(workload: Workload, directory: string, just: string | undefined): void {
  const contenders = contendersFor(workload, directory, just);
  const samples = compareWithBaseline(workload.title, timeInTurns(contenders, roundsFor(workload.rounds)));
  for (const [name, own] of samples) {
    if (name.endsWith(PLAIN)) continue;
    const ratio = (other: string): string =>
      samples.has(other) ? medianRatio(own, samples.get(other)!).toFixed(2) : '';
    const notes: string[] = [];
    if (samples.has(name + PLAIN)) notes.push(`${ratio(name + PLAIN)} × its plain run`);
    if (workload.yardstick && name !== EMPTY) notes.push(`${ratio(workload.yardstick)} × ${workload.yardstick}`);
    const { argv, cwd } = contenders.get(name)!;
    const memory = workload.measuresMemory && peakMemory(argv, cwd);
    if (memory) notes.push(`${memory.toFixed(0)} MB`);
    const title = name === EMPTY ? workload.title : '';
    console.log(
      `| ${[title, name, median(own).toFixed(1), ratio(EMPTY), ratio('just'), notes.join(', ')].join(' | ')} |`,
    );
  }
}

export function benchRuns(workloads: readonly Workload[], just: string | undefined): void {
  console.log('| Work | Program | ms | × empty Node | × just | Also |\n|---|---|--:|--:|--:|---|');
  for (const workload of workloads) {
    const directory = mkdtempSync(join(tmpdir(), 'jr-bench-'));
    try {
      printRows(workload, directory, just);
    } finally {
      rmSync(directory, { recursive: true });
    }
  }
}
