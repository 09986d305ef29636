import { resolve } from 'node:path';
import { NO_EXTENSIONS } from '../../analyze/extensions.js';
import type { DependencyResult } from '../../cache/recipe/dependency-result.js';
import { isStop } from '../../diagnostics/stop.js';
import type { FileSet } from '../../fileset/file-set.js';
import type { Extensions, Recipe } from '../../model/justfile.js';
import { declaresFiles, isCached, sourceTextOf } from '../../model/queries.js';
import { hasAttribute } from '../../syntax/attribute-table.js';
import { SGR } from '../../system/style.js';
import type { FinishedRecipe } from '../cache/finished-recipe.js';
import type { RunMemory } from '../cache/memory.js';
import type { Job } from '../execute/job.js';
import { runLinewise } from '../execute/linewise.js';
import { decide } from '../execute/progress.js';
import { runScript } from '../execute/script.js';
import { withinTimeLimit, withRetries } from './tries.js';

/** Sees the body of each recipe run, as `--audit` does. `run` returns the body's evaluated lines. */
export interface BodyObserver {
  observe(job: Job, run: () => Promise<readonly string[]>): Promise<readonly string[]>;
}

/** Takes the place of each body under `--plan`. */
export interface BodyPlanner {
  plan(job: Job, priors: readonly FinishedRecipe[], memory: RunMemory): Promise<FinishedRecipe>;
}

/** What running a body needs from the run. */
export interface BodyContext {
  readonly memory: RunMemory;
  readonly observer: BodyObserver | undefined;
  readonly planner: BodyPlanner | undefined;
}

let cache: Promise<typeof import('../cache/cached-recipe.js')> | undefined;

/**
 * A plain run never loads the cache. In the bundle each `import()` copies the exports, so the import is done only once.
 */
function loadCache(): NonNullable<typeof cache> {
  return (cache ??= import('../cache/cached-recipe.js'));
}

/**
 * The `FinishedRecipe` of a recipe that jr never skips. A service hands this to its dependants as soon as it is ready.
 */
export async function finishedWithoutCache(
  job: Job,
  priors: readonly FinishedRecipe[],
  memory: RunMemory,
): Promise<FinishedRecipe> {
  const { recipe } = job;
  const finished = { recipe, priors, subsequents: [] };
  if (!declaresFiles(recipe)) return finished;
  let result: Promise<DependencyResult> | undefined;
  const workOut = async (): Promise<DependencyResult> => (await loadCache()).resultOfUnskipped(job, priors, memory);
  return { ...finished, result: () => (result ??= workOut()) };
}

async function outputsOf(job: Job): Promise<FileSet> {
  const sets = await import('../../fileset/file-set.js');
  return sets.FileSet.of((await job.extensions()).outputs, resolve(await job.workingDirectory()));
}

export function reasonToAlwaysRun({ node, extensions }: Recipe): string {
  if (extensions.service) return 'it is a service';
  if (hasAttribute(node, 'cache')) return 'its `[cache]` has no matching entry';
  return node.body.length === 0 ? 'it has no commands' : 'it has no `jr:inputs`';
}

export function finishedWith(
  { recipe }: Job,
  priors: readonly FinishedRecipe[],
  result: DependencyResult,
): FinishedRecipe {
  return { recipe, priors, subsequents: [], result: async () => result };
}

async function runOrSkip(
  job: Job,
  priors: readonly FinishedRecipe[],
  { memory, observer }: BodyContext,
  { retry, timeout }: Extensions,
): Promise<FinishedRecipe> {
  const { config, recipe } = job;
  const run = (known?: readonly string[]): Promise<readonly string[]> => {
    const execute = (): Promise<readonly string[]> => (recipe.isScript ? runScript(job, known) : runLinewise(job));
    const limited = timeout ? (): ReturnType<typeof execute> => withinTimeLimit(job, timeout, execute) : execute;
    if (retry) job.progress.tries = (job.progress.tries ?? 0) + 1;
    return observer?.observe(job, limited) ?? limited();
  };
  if (!isCached(recipe) || config.dryRun) {
    decide(job.progress, 'run', reasonToAlwaysRun(recipe));
    const outputs = recipe.extensions.outputs.length > 0 && !config.dryRun ? await outputsOf(job) : undefined;
    const text = outputs ? undefined : (): string => sourceTextOf(recipe);
    const writer = { name: recipe.path, outputs, mayWriteAnywhere: true, directory: () => job.startedIn, text };
    // A recipe that only gathers dependencies writes nothing, so no outputs have to be surveyed again.
    if (recipe.node.body.length === 0) await run();
    else await memory.writes.during(writer, run);
    return finishedWithoutCache(job, priors, memory);
  }
  const result = await (await loadCache()).runUnlessUnchanged(job, priors, memory, run);
  return finishedWith(job, priors, result);
}

function announce(job: Job): void {
  const { config, recipe, channel } = job;
  if (config.verbosity > 0) channel.log(job.paint(SGR.boldCyan, `===> running recipe \`${recipe.path}\`...`));
  if (config.explain && recipe.doc !== undefined) channel.log(job.paint(SGR.boldCyan, `#### ${recipe.doc}`));
}

function sayTime(job: Job): void {
  const { config, recipe, channel, progress } = job;
  if (!config.time) return;
  const seconds = process.uptime() - progress.began!;
  channel.warn(job.paint(job.echoStyle, `---> ${recipe.name} completed in ${seconds.toFixed(3)}s`));
}

/** Runs a recipe's own commands, with the status lines that flags ask for around them. */
export async function runBody(
  job: Job,
  priors: readonly FinishedRecipe[],
  context: BodyContext,
): Promise<FinishedRecipe> {
  if (context.planner) return context.planner.plan(job, priors, context.memory);
  announce(job);
  job.progress.began = process.uptime();
  try {
    // A dry run evaluates no backtick, so it could not tell what a value with one is.
    const extensions = job.config.dryRun ? NO_EXTENSIONS : await job.extensions();
    const turn = (): Promise<FinishedRecipe> => runOrSkip(job, priors, context, extensions);
    const finished = await (extensions.retry ? withRetries(job, extensions.retry, turn) : turn());
    sayTime(job);
    return finished;
  } finally {
    job.progress.ended = process.uptime();
    job.forgetEnvironment();
  }
}

/** Like `runBody`, but only skips or restores the recipe. Returns undefined if the recipe has to run. */
export async function skipBody(
  job: Job,
  priors: readonly FinishedRecipe[],
  { memory, planner }: BodyContext,
): Promise<FinishedRecipe | undefined> {
  if (!isCached(job.recipe)) return undefined;
  if (planner) {
    const planned = await planner.plan(job, priors, memory);
    return job.progress.outcome === 'run' ? undefined : planned;
  }
  const began = process.uptime();
  const { skipOrRestore } = await loadCache();
  const result = await skipOrRestore(job, priors, memory, () => announce(job)).catch((error: unknown) => {
    // An input may be missing only because a deferred service has not started yet.
    if (isStop(error)) throw error;
  });
  if (!result) return undefined;
  Object.assign(job.progress, { began, ended: process.uptime() });
  sayTime(job);
  return finishedWith(job, priors, result);
}
