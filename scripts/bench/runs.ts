// Whole runs of jr in both forms, beside just, other runners and an empty Node script.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram } from '../../src/system/process/which.js';
import { ROOT } from '../bundling.js';
import { type Argv, median, peakMemory, timeInTurns } from './measure.js';
import { miseVariables } from './peers.js';
import { jrPrograms } from './programs.js';
import type { Workload } from './workloads.js';

const EMPTY = 'empty Node script';
const PLAIN = ', plain';

function contendersFor(workload: Workload, directory: string, just: string | undefined): Map<string, Argv> {
  const runners = jrPrograms();
  if (just !== undefined && workload.yardstick === undefined) runners.set('just', just);
  const contenders = new Map<string, Argv>([[EMPTY, [join(directory, 'empty.cjs')]]]);
  for (const [name, program] of runners) {
    contenders.set(name, [program, ...workload.args]);
    if (workload.plainArgs) contenders.set(name + PLAIN, [program, ...workload.plainArgs]);
  }
  for (const [name, argv] of Object.entries(workload.peers?.() ?? {}))
    if (findProgram(argv[0]!, process.env, ROOT)) contenders.set(name, argv);
  return contenders;
}

function printRows(workload: Workload, directory: string, just: string | undefined): void {
  workload.setUp(directory);
  // It starts as jr does, through `env`.
  writeFileSync(join(directory, 'empty.cjs'), '#!/usr/bin/env node\n', { mode: 0o755 });
  Object.assign(process.env, miseVariables(directory));
  const contenders = contendersFor(workload, directory, just);
  const measured = timeInTurns([...contenders.values()], workload.rounds, directory);
  const samples = new Map([...contenders.keys()].map((name, index) => [name, measured[index]!]));
  for (const [name, own] of samples) {
    if (name.endsWith(PLAIN)) continue;
    const ratio = (baseline: string): string =>
      samples.has(baseline) ? median(own.map((time, round) => time / samples.get(baseline)![round]!)).toFixed(2) : '';
    const notes: string[] = [];
    if (samples.has(name + PLAIN)) notes.push(`${ratio(name + PLAIN)} × its plain run`);
    if (workload.yardstick && name !== EMPTY) notes.push(`${ratio(workload.yardstick)} × ${workload.yardstick}`);
    const memory = workload.measuresMemory && peakMemory(contenders.get(name)!, directory);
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
