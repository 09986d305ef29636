// The errors that jr can find before any recipe runs, so that a run does not stop halfway for them.
import { JrError } from '../../diagnostics/error.js';
import type { LiveModule } from '../../evaluate/evaluator.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { attributeOf } from '../../syntax/attribute-table.js';
import type { RunGraph } from '../graph/graph.js';
import { needsQuotes } from '../invoke/arguments.js';
import { NoCommands, visitCalls } from './ahead.js';
import type { Job } from './job.js';
import { evaluateCommands } from './linewise.js';
import { evaluateLines } from './script.js';

/** Under `--no-input`, throws if the run would come to a question. */
export function refuseConfirmations(graph: RunGraph): void {
  for (const { path, node } of graph.inOrder()) {
    const attribute = attributeOf(node, 'confirm');
    if (!attribute) continue;
    throw new JrError(`a person has to confirm recipe \`${path}\`, but \`--no-input\` forbids asking`, {
      at: attribute.span,
      help: 'ask a person to run it, or to allow `--yes`',
    });
  }
}

async function check(job: Job): Promise<void> {
  if (!job.config.dryRun) await job.extensions();
  if (needsQuotes(job.invocation)) await (job.recipe.isScript ? evaluateLines(job) : evaluateCommands(job));
}

/**
 * Throws if a call lacks an environment file, has a bad `jr:` value or has an argument that cannot be quoted. A call
 * that depends on a command is checked when its turn comes.
 */
export async function checkCalls(
  graph: RunGraph,
  modules: ReadonlyMap<Module, LiveModule>,
  wanted: readonly Recipe[],
): Promise<void> {
  const miss = (recipe: Recipe, _job?: Job, error?: JrError): void => {
    if (error?.kind !== 'bad-call') return;
    if (!recipe.value) throw error;
    // Under `--keep-going`, one value of `jr:each` fails in its turn, and the others run.
    if (graph.config.failure !== 'keep-going')
      throw error.with({
        help: [
          ...error.help,
          `the error is in \`${recipe.path}\`; \`--keep-going\` runs the recipe for its other values`,
        ],
      });
  };
  await visitCalls({ graph, modules, supervisor: new NoCommands(), wanted: new Set(wanted), visit: check, miss });
}
