import { resolve } from 'node:path';
import type { DependencyResult } from '../../cache/dependency-result.js';
import type { FileSet } from '../../fileset/file-set.js';
import { SGR } from '../../system/style.js';
import type { Job } from './job.js';
import { runLinewise } from './linewise.js';
import { declaresFiles, type FinishedRecipe, type RunMemory } from './finished-recipe.js';
import { runScript } from './script.js';

/** What a recipe that jr never skips hands to its dependants. A service does so as soon as it is ready. */
export async function finishedWithoutCache(
  job: Job,
  priors: readonly FinishedRecipe[],
  memory: RunMemory,
): Promise<FinishedRecipe> {
  const { recipe } = job;
  const finished = { recipe, priors, subsequents: [] };
  if (!declaresFiles(recipe)) return finished;
  let result: Promise<DependencyResult> | undefined;
  const workOut = async (): Promise<DependencyResult> =>
    (await import('../cache/cached-recipe.js')).resultOfUnskipped(job, priors, memory);
  return { ...finished, result: () => (result ??= workOut()) };
}

async function outputsOf(job: Job): Promise<FileSet> {
  const { FileSet } = await import('../../fileset/file-set.js');
  return FileSet.of(job.recipe.extensions.outputs, resolve(await job.workingDirectory()));
}

async function runOrSkip(job: Job, priors: readonly FinishedRecipe[], memory: RunMemory): Promise<FinishedRecipe> {
  const { config, recipe } = job;
  const { inputs, service } = recipe.extensions;
  const run = (known?: readonly string[]): Promise<readonly string[]> => {
    const execute = (): Promise<readonly string[]> => (recipe.isScript ? runScript(job, known) : runLinewise(job));
    return memory.observer?.observe(job, execute) ?? execute();
  };
  if (inputs.length === 0 || service || config.dryRun) {
    const outputs = recipe.extensions.outputs.length > 0 && !config.dryRun ? await outputsOf(job) : undefined;
    // A recipe that only gathers dependencies writes nothing, so no outputs have to be surveyed again.
    if (recipe.node.body.length === 0) await run();
    else await memory.writes.during({ name: recipe.path, outputs, mayWriteAnywhere: true }, run);
    return finishedWithoutCache(job, priors, memory);
  }
  const result = await (await import('../cache/cached-recipe.js')).runUnlessUnchanged(job, priors, memory, run);
  return { recipe, priors, subsequents: [], result: async () => result };
}

/** Runs a recipe's own commands, with the status lines that flags ask for around them. */
export async function runBody(job: Job, priors: readonly FinishedRecipe[], memory: RunMemory): Promise<FinishedRecipe> {
  const { config, recipe, channel } = job;
  if (config.verbosity > 0) channel.log(job.paint(SGR.boldCyan, `===> running recipe \`${recipe.path}\`...`));
  if (config.explain && recipe.doc !== undefined) channel.log(job.paint(SGR.boldCyan, `#### ${recipe.doc}`));
  const began = process.hrtime.bigint();
  const finished = await runOrSkip(job, priors, memory);
  if (config.time) {
    const seconds = Number(process.hrtime.bigint() - began) / 1e9;
    channel.warn(job.paint(job.echoStyle, `---> ${recipe.name} completed in ${seconds.toFixed(3)}s`));
  }
  return finished;
}
