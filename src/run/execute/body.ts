import { SGR } from '../../system/style.js';
import type { Job } from './job.js';
import { runLinewise } from './linewise.js';
import type { Outcome, RunMemory } from './outcome.js';
import { runScript } from './script.js';

/** Runs a recipe's own commands, with the status lines that flags ask for around them. */
export async function runBody(job: Job, priors: readonly Outcome[], memory: RunMemory): Promise<Outcome> {
  const { config, recipe, channel } = job;
  if (config.verbosity > 0) channel.log(job.paint(SGR.boldCyan, `===> running recipe \`${recipe.path}\`...`));
  if (config.explain && recipe.doc !== undefined) channel.log(job.paint(SGR.boldCyan, `#### ${recipe.doc}`));
  const began = process.hrtime.bigint();
  const run = (known?: readonly string[]): Promise<readonly string[]> =>
    recipe.isScript ? runScript(job, known) : runLinewise(job);
  if (recipe.extensions.inputs.length === 0 || config.dryRun) await run();
  else await (await import('./unchanged.js')).runUnlessUnchanged(job, memory, run);
  if (config.time) {
    const seconds = Number(process.hrtime.bigint() - began) / 1e9;
    channel.log(job.paint(job.echoStyle, `---> ${recipe.name} completed in ${seconds.toFixed(3)}s`));
  }
  return { recipe, priors, subsequents: [] };
}
