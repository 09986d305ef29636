// Times jr in both forms beside just, make, `npm run` and an empty Node script. Prints Markdown.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { findProgram } from '../../src/system/process/which.js';
import { DIST, ROOT } from '../bundling.js';
import { type Argv, median, peakMemory, timeInTurns } from './measure.js';
import { type Workload, WORKLOADS } from './workloads.js';

const { values: options } = parseArgs({ options: { just: { type: 'string' }, only: { type: 'string', default: '' } } });
const just = options.just === undefined ? findProgram('just', process.env, ROOT) : resolve(options.just);
const EMPTY = 'empty Node script';

function contendersFor({ args, rivals = [], skipsJust }: Workload, directory: string): Map<string, Argv> {
  const contenders = new Map<string, Argv>([
    [EMPTY, [join(directory, 'empty.cjs')]],
    ['jr, npm package', [join(ROOT, 'bin', 'jr.js'), ...args]],
  ]);
  if (existsSync(join(DIST, 'jr'))) contenders.set('jr, standalone', [join(DIST, 'jr'), ...args]);
  if (just !== undefined && !skipsJust) contenders.set('just', [just, ...args]);
  for (const rival of rivals)
    if (findProgram(rival.split(' ')[0]!, process.env, ROOT))
      contenders.set(rival, [...rival.split(' '), '--silent', ...args]);
  return contenders;
}

function report(workload: Workload, directory: string): void {
  workload.setUp(directory);
  // It starts as jr does, through `env`.
  writeFileSync(join(directory, 'empty.cjs'), '#!/usr/bin/env node\n', { mode: 0o755 });
  const contenders = contendersFor(workload, directory);
  const measured = timeInTurns([...contenders.values()], workload.rounds, directory);
  const samples = new Map([...contenders.keys()].map((name, index) => [name, measured[index]!]));
  for (const [name, own] of samples) {
    const ratio = (baseline: string): string =>
      samples.has(baseline) ? median(own.map((time, round) => time / samples.get(baseline)![round]!)).toFixed(2) : '';
    const memory = workload.measuresMemory ? peakMemory(contenders.get(name)!, directory)?.toFixed(0) : undefined;
    console.log(
      `| ${name === EMPTY ? workload.title : ''} | ${name} | ${median(own).toFixed(1)} | ${ratio(EMPTY)} | ${ratio('just')} | ${memory ?? ''} |`,
    );
  }
}

console.log(`${cpus().length} × ${cpus()[0]?.model}, ${process.platform} ${process.arch}, Node ${process.version}\n`);
if (just === undefined) console.log('just was not found; `--just PATH` says where it is.\n');
console.log('| Work | Program | ms | × empty Node | × just | Peak MB |\n|---|---|--:|--:|--:|--:|');
for (const workload of WORKLOADS.filter(({ title }) => title.includes(options.only))) {
  const directory = mkdtempSync(join(tmpdir(), 'jr-bench-'));
  try {
    report(workload, directory);
  } finally {
    rmSync(directory, { recursive: true });
  }
}
