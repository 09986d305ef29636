// Prints the figures of docs/reference/performance.md, as Markdown. `--only TEXT` picks those whose title has the text.
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { findProgram } from '../../src/system/process/which.js';
import { ROOT } from '../bundling.js';
import { benchGrowth, GROWTH_WITH_EACH, GROWTH_WITH_MODULES } from './growth.js';
import { benchLargeOutputs } from './large-outputs.js';
import { benchLsp } from './lsp.js';
import { benchMonorepo } from './monorepo.js';
import { benchRuns } from './runs.js';
import { benchThreads } from './threads.js';
import { benchWatch } from './watch.js';
import { WORKLOADS } from './workloads.js';
import { benchWorkspace } from './workspace.js';

const { values: options } = parseArgs({ options: { just: { type: 'string' }, only: { type: 'string', default: '' } } });
const just = options.just === undefined ? findProgram('just', process.env, ROOT) : resolve(options.just);

/** The benchmarks that print a table of their own. */
const FEATURES: Readonly<Record<string, () => void | Promise<void>>> = {
  Monorepo: benchMonorepo,
  Workspace: benchWorkspace,
  'Growth with jr:each': () => benchGrowth(GROWTH_WITH_EACH),
  'Growth with modules': () => benchGrowth(GROWTH_WITH_MODULES),
  'Large outputs': benchLargeOutputs,
  'Worker threads': benchThreads,
  Watching: benchWatch,
  'Language server': benchLsp,
};

async function main(): Promise<void> {
  console.log(`${cpus().length} × ${cpus()[0]?.model}, ${process.platform} ${process.arch}, Node ${process.version}\n`);
  if (just === undefined) console.log('just was not found; `--just PATH` says where it is.\n');
  const workloads = WORKLOADS.filter(({ title }) => title.includes(options.only));
  if (workloads.length > 0) benchRuns(workloads, just);
  for (const [title, bench] of Object.entries(FEATURES)) {
    if (!title.includes(options.only)) continue;
    console.log(`\n${title}\n`);
    await bench();
  }
}

void main();
