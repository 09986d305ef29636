import type { Product } from '../../cache/product.js';
import { SGR } from '../../system/style.js';
import type { Job } from './job.js';
import { runLinewise } from './linewise.js';
import { declaresFiles, type Outcome, type RunMemory } from './outcome.js';
import { runScript } from './script.js';

/** The outcome of a recipe that jr never skips. A service has one as soon as it is ready. */
export async function outcomeOfService(job: Job, priors: readonly Outcome[], memory: RunMemory): Promise<Outcome> {
  const { recipe } = job;
  const outcome = { recipe, priors, subsequents: [] };
  if (!declaresFiles(recipe)) return outcome;
  let product: Promise<Product> | undefined;
  const workOut = async (): Promise<Product> =>
    (await import('./unchanged.js')).productOfUnskipped(job, priors, memory);
  return { ...outcome, product: () => (product ??= workOut()) };
}

async function runOrSkip(job: Job, priors: readonly Outcome[], memory: RunMemory): Promise<Outcome> {
  const { config, recipe } = job;
  const { inputs, service } = recipe.extensions;
  const run = (known?: readonly string[]): Promise<readonly string[]> =>
    recipe.isScript ? runScript(job, known) : runLinewise(job);
  if (inputs.length === 0 || service || config.dryRun) {
    await memory.writes.during(undefined, run);
    return outcomeOfService(job, priors, memory);
  }
  const product = await (await import('./unchanged.js')).runUnlessUnchanged(job, priors, memory, run);
  return { recipe, priors, subsequents: [], product: async () => product };
}

/** Runs a recipe's own commands, with the status lines that flags ask for around them. */
export async function runBody(job: Job, priors: readonly Outcome[], memory: RunMemory): Promise<Outcome> {
  const { config, recipe, channel } = job;
  if (config.verbosity > 0) channel.log(job.paint(SGR.boldCyan, `===> running recipe \`${recipe.path}\`...`));
  if (config.explain && recipe.doc !== undefined) channel.log(job.paint(SGR.boldCyan, `#### ${recipe.doc}`));
  const began = process.hrtime.bigint();
  const outcome = await runOrSkip(job, priors, memory);
  if (config.time) {
    const seconds = Number(process.hrtime.bigint() - began) / 1e9;
    channel.log(job.paint(job.echoStyle, `---> ${recipe.name} completed in ${seconds.toFixed(3)}s`));
  }
  return outcome;
}
