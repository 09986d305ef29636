// Prints the figures of docs/reference/performance.md, as Markdown.
//   --just PATH     says where just is.
//   --only TEXT     picks the rows that have the text in their own title or their table's. It may be given several times.
//   --baseline REV  also runs jr as of that git revision, and fails if a row is over 5% slower than it.
//   --rounds N      replaces each row's usual number of rounds.
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { findProgram } from '../../src/system/process/which.js';
import { ROOT } from '../bundling.js';
import { reportBaseline } from './baseline.js';
import { benchGrowth, GROWTH_WITH_EACH, GROWTH_WITH_MODULES } from './growth.js';
import { benchLargeOutputs, OUTPUT_SIZES } from './large-outputs.js';
import { benchLsp } from './lsp.js';
import { benchMonorepo, MONOREPO_BUILDS } from './monorepo.js';
import { OPTIONS } from './options.js';
import { benchRuns } from './runs.js';
import { benchThreads } from './threads.js';
import { benchWatch } from './watch.js';
import { WORKLOADS } from './workloads.js';
import { benchWorkspace, WORKSPACE_SHAPES } from './workspace.js';

const just = OPTIONS.just === undefined ? findProgram('just', process.env, ROOT) : resolve(OPTIONS.just);
const only = OPTIONS.only ?? [''];

interface Table {
  readonly title: string;
  /** The table's title with that of each row, which is what `--only` searches. */
  readonly rowTitles: readonly string[];
  print(): void | Promise<void>;
}

function isPicked(rowTitle: string): boolean {
  return only.some((text) => rowTitle.includes(text));
}

function tableOf<Row extends { readonly title: string }>(
  title: string,
  rows: readonly Row[],
  print: (rows: readonly Row[]) => void | Promise<void>,
): Table {
  const rowTitles = rows.map((row) => `${title}: ${row.title}`);
  return { title, rowTitles, print: () => print(rows.filter((_, index) => isPicked(rowTitles[index]!))) };
}

function wholeTable(title: string, print: Table['print']): Table {
  return { title, rowTitles: [title], print };
}

const TABLES: readonly Table[] = [
  tableOf('Running and listing', WORKLOADS, (workloads) => benchRuns(workloads, just)),
  tableOf('Monorepo', MONOREPO_BUILDS, benchMonorepo),
  tableOf('Workspace', WORKSPACE_SHAPES, benchWorkspace),
  tableOf('Growth with jr:each', GROWTH_WITH_EACH, benchGrowth),
  tableOf('Growth with modules', GROWTH_WITH_MODULES, benchGrowth),
  tableOf('Large outputs', OUTPUT_SIZES, benchLargeOutputs),
  wholeTable('Worker threads', benchThreads),
  wholeTable('Watching', benchWatch),
  wholeTable('Language server', benchLsp),
];

async function main(): Promise<void> {
  const titles = TABLES.flatMap(({ rowTitles }) => rowTitles);
  const unknown = only.find((text) => !titles.some((title) => title.includes(text)));
  if (unknown !== undefined) {
    console.error(`No row has \`${unknown}\` in its title. The rows are:\n${titles.join('\n')}`);
    process.exitCode = 2;
    return;
  }
  console.log(`${cpus().length} × ${cpus()[0]?.model}, ${process.platform} ${process.arch}, Node ${process.version}`);
  if (just === undefined) console.log('\njust was not found; `--just PATH` says where it is.');
  for (const { title, rowTitles, print } of TABLES) {
    if (!rowTitles.some(isPicked)) continue;
    console.log(`\n${title}\n`);
    await print();
  }
  if (OPTIONS.baseline !== undefined && !reportBaseline(OPTIONS.baseline)) process.exitCode = 1;
}

void main();
