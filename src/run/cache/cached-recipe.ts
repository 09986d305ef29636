// Describes a job to cache/, which skips it, restores its outputs or has it run.
import { resolve } from 'node:path';
import type { CacheContext } from '../../cache/context.js';
import type { DependencyResult } from '../../cache/dependency-result.js';
import { resultOfOutputs, resultOfService, resultsOnRecord, unknownResult } from '../../cache/other-results.js';
import type { CachedRecipe, RecipeCall } from '../../cache/recipe.js';
import type { Store } from '../../cache/store/store.js';
import { bringUpToDate } from '../../cache/update.js';
import { shellOf } from '../../model/settings.js';
import { attributesOf, textsOf } from '../../syntax/attribute-table.js';
import { log } from '../../system/output.js';
import { HOST, readVariable } from '../../system/platform.js';
import type { Job } from '../execute/job.js';
import { evaluateCommands } from '../execute/linewise.js';
import { cacheOutputsOf, declaresFiles, type Outcome, type RunMemory } from '../execute/outcome.js';
import { evaluateLines } from '../execute/script.js';
import { declarationAhead, declarationOf } from './declarations.js';
import { reportEvent } from './events.js';
import { originOf } from './origin.js';
import { declaredVariables } from './variables.js';

/** Runs the body and returns its evaluated text. It is given that text if it is known already. */
type BodyRunner = (known: readonly string[] | undefined) => Promise<readonly string[]>;

async function openStore({ supervisor }: Job): Promise<Store> {
  const stop = new AbortController();
  supervisor.unlessStopped(new Promise(() => undefined)).catch(() => stop.abort());
  // An upload may fail long after its recipe's channel has closed.
  const warn = (message: string): void => log(`warning: ${message}`);
  return (await import('../../cache/store/store.js')).openStore({
    environment: process.env,
    warn,
    signal: stop.signal,
  });
}

function contextOf(job: Job, memory: RunMemory): CacheContext {
  const { root } = job.live;
  const store = readVariable('JR_CACHE_DIR');
  return {
    justfile: root.ast.source.path,
    root: root.directory,
    noCache: job.config.noCache,
    storeDirectory: store ? resolve(store) : undefined,
    writes: memory.writes,
    requested: memory.requested,
    wait: (work) => job.supervisor.unlessStopped(work),
    store: () => (memory.store ??= openStore(job)),
  };
}

/** The results of the given outcomes and all that they waited for, those furthest back first. */
async function resultsOf(priors: readonly Outcome[]): Promise<DependencyResult[]> {
  // A Set's iterator also visits what is added on the way.
  const outcomes = new Set(priors);
  for (const { priors, subsequents } of outcomes) for (const next of [...priors, ...subsequents]) outcomes.add(next);
  const results: DependencyResult[] = [];
  for (const { result } of [...outcomes].reverse()) if (result) results.push(await result());
  return results;
}

/** The results of the recipes that would have run first but for `--no-deps`. */
async function resultsPassedOver({ recipe, config }: Job, context: CacheContext): Promise<DependencyResult[]> {
  const recipes = new Set(recipe.dependencies.slice(0, recipe.node.priorCount).map((prior) => prior.recipe));
  for (const { dependencies } of recipes) for (const dependency of dependencies) recipes.add(dependency.recipe);
  const results: DependencyResult[] = [];
  for (const each of [...recipes].filter(declaresFiles)) {
    const cached = each.extensions.inputs.length === 0 ? cacheOutputsOf(each) : undefined;
    const declaration = declarationAhead(each, config, cached);
    if (declaration) results.push(...(await resultsOnRecord(declaration, context)));
    else results.push(unknownResult(declarationOf(each, context.root), context));
  }
  return results;
}

async function describe(job: Job, priors: readonly Outcome[], context: CacheContext): Promise<RecipeCall> {
  const { recipe, config, evaluator } = job;
  const { node, module } = recipe;
  const exports = evaluator.exports();
  return {
    ...declarationOf(recipe, await job.workingDirectory()),
    arguments: [...recipe.parameters.map(({ name }) => evaluator.scope.lookup(name)), job.args],
    variables: [...exports].sort(),
    environment: declaredVariables([...recipe.extensions.env, ...job.live.overriddenDotenv], exports),
    shell: recipe.isScript
      ? [module.settings['script-interpreter'], ...attributesOf(node, 'script').map(textsOf)]
      : shellOf(module.settings, config, HOST),
    cleans: recipe.extensions.cleans,
    restoresAnywhere: recipe.extensions.restoresAnywhere,
    dependencies: config.noDependencies ? await resultsPassedOver(job, context) : await resultsOf(priors),
  };
}

export async function runUnlessUnchanged(
  job: Job,
  priors: readonly Outcome[],
  memory: RunMemory,
  runBody: BodyRunner,
): Promise<DependencyResult> {
  const { recipe } = job;
  const { restores, outputs } = recipe.extensions;
  const context = contextOf(job, memory);
  const call: CachedRecipe = {
    ...(await describe(job, priors, context)),
    // An audit stores nothing, since the declaration is in doubt.
    origin: restores && outputs.length > 0 && !memory.observer ? originOf(recipe, context.justfile) : undefined,
    // A line may read what an earlier line makes, and so fail to evaluate ahead of its turn.
    evaluate: () => (recipe.isScript ? evaluateLines(job) : evaluateCommands(job).catch(() => undefined)),
    run: async (known) => {
      const body = await runBody(known);
      return job.wasInterrupted ? undefined : body;
    },
    report: (event) => reportEvent(job, event),
  };
  return bringUpToDate(call, context);
}

/** The result of a recipe that has only outputs, or is a service. */
export async function resultOfUnskipped(
  job: Job,
  priors: readonly Outcome[],
  memory: RunMemory,
): Promise<DependencyResult> {
  const { recipe } = job;
  const context = contextOf(job, memory);
  if (recipe.extensions.service) {
    const { definition } = originOf(recipe, context.justfile);
    return resultOfService(await describe(job, priors, context), definition, context);
  }
  const cached = cacheOutputsOf(recipe);
  const paths = cached && (await job.evaluator.value(cached));
  return resultOfOutputs(declarationOf(recipe, await job.workingDirectory(), paths), context);
}
