// Describes a job to src/cache/, which then skips the job, restores its outputs or has it run.
import type { CacheRequest } from '../../cache/check.js';
import type { LegacyAdapter } from '../../cache/legacy/adapter.js';
import type { CachedRecipe, CacheEvent, RecipeCall } from '../../cache/recipe/call.js';
import type { CacheContext } from '../../cache/recipe/context.js';
import type { DependencyResult } from '../../cache/recipe/dependency-result.js';
import { resultOfOutputs, resultOfService } from '../../cache/skip/other-results.js';
import { bringUpToDate } from '../../cache/update.js';
import { cacheOutputsOf } from '../../model/queries.js';
import { shellOf } from '../../model/settings.js';
import { attributesOf, textsOf } from '../../syntax/attribute-table.js';
import { sigilsOf } from '../../syntax/line.js';
import { HOST } from '../../system/platform.js';
import { declarationOfJob } from '../execute/declaration.js';
import type { Job } from '../execute/job.js';
import { evaluateCommands } from '../execute/linewise.js';
import { evaluateLines } from '../execute/script.js';
import { CLAIMS_VARIABLE, contextOf } from './context.js';
import { dependenciesOf } from './dependencies.js';
import { reportEvent } from './events.js';
import type { FinishedRecipe } from './finished-recipe.js';
import type { RunMemory } from './memory.js';
import { originOf } from './origin.js';
import { declaredVariables, inheritedOverrides } from './variables.js';

/** Runs the body and returns its evaluated lines. `known` are those lines, if they have been evaluated already. */
type BodyRunner = (known: readonly string[] | undefined) => Promise<readonly string[]>;

async function describe(
  job: Job,
  priors: readonly FinishedRecipe[],
  context: CacheContext,
  memory: RunMemory,
): Promise<RecipeCall> {
  const { recipe, config, evaluator } = job;
  const { node, module } = recipe;
  const exports = evaluator.exports();
  const declaration = await declarationOfJob(job);
  const { env, secrets, keepsLog } = await job.extensions();
  return {
    ...declaration,
    arguments: [...recipe.parameters.map(({ name }) => evaluator.scope.lookup(name)), job.args],
    variables: [...exports].sort(),
    environment: declaredVariables(
      [...env, ...job.live.overriddenDotenv],
      exports,
      declaration.exclusiveOutputs !== undefined,
    ),
    shell: recipe.isScript
      ? [module.settings['script-interpreter'], ...attributesOf(node, 'script').map(textsOf)]
      : shellOf(module.settings, config, HOST),
    // Even without arguments, a line gets the recipe's name as `$0`. A script does not.
    hasPositionalArguments: job.positionalArguments !== undefined && (job.args.length > 0 || !recipe.isScript),
    hasGuards:
      module.settings.guards && !recipe.isScript && node.body.some((line) => sigilsOf(line, true).includes('?')),
    scriptExtension: recipe.isScript ? attributesOf(node, 'extension').flatMap(textsOf)[0] : undefined,
    cleans: recipe.extensions.cleans,
    restoresAnywhere: recipe.extensions.restoresAnywhere,
    keepsLog,
    secretsInLog: keepsLog && secrets.length > 0 ? secrets : undefined,
    inherited: inheritedOverrides(config),
    dependencies: await dependenciesOf(recipe, declaration, priors, context, memory),
  };
}

/** Without `runBody`, the recipe may only be skipped or restored. */
export async function cacheRequestOf(
  job: Job,
  priors: readonly FinishedRecipe[],
  memory: RunMemory,
  runBody?: BodyRunner,
): Promise<CacheRequest> {
  const { recipe } = job;
  const context = contextOf(job, memory);
  const { restores, keepsLog } = recipe.extensions;
  const described = await describe(job, priors, context, memory);
  const logs = keepsLog ? await import('./log.js') : undefined;
  const recorder = logs && new logs.LogRecorder(job);
  job.outputTap = recorder;
  const call: CachedRecipe = {
    ...described,
    origin: restores && memory.usesStore ? originOf(recipe, described.identity) : undefined,
    mayRun: runBody !== undefined,
    passOnClaim: (claim) => job.addedVariables.set(CLAIMS_VARIABLE, [...context.outerClaims, claim].join(' ')),
    // A line may read what an earlier line makes, and so fail to evaluate ahead of its turn.
    evaluate: () => (recipe.isScript ? evaluateLines(job) : evaluateCommands(job).catch(() => undefined)),
    run: async (known) => {
      const body = await runBody!(known);
      return job.wasInterrupted ? undefined : body;
    },
    log: () => recorder?.bytes(),
    report(event) {
      reportEvent(job, event);
      if ('log' in event && event.log) logs?.replayLog(job, event.log);
    },
  };
  const legacy = async (): Promise<LegacyAdapter> =>
    (await import('./legacy.js')).legacyAdapterFor(recipe, priors, memory.graph, context);
  return { call, context, legacy };
}

export async function runUnlessUnchanged(
  job: Job,
  priors: readonly FinishedRecipe[],
  memory: RunMemory,
  runBody: BodyRunner,
): Promise<DependencyResult> {
  return (await bringUpToDate(await cacheRequestOf(job, priors, memory, runBody)))!;
}

/**
 * Returns undefined if the recipe has to run. Otherwise `announce` is called before jr says why the recipe does not
 * run.
 */
export async function skipOrRestore(
  job: Job,
  priors: readonly FinishedRecipe[],
  memory: RunMemory,
  announce: () => void,
): Promise<DependencyResult | undefined> {
  const request = await cacheRequestOf(job, priors, memory);
  const { call } = request;
  const report = (event: CacheEvent): void => {
    if (event.kind === 'skipped' || event.kind === 'restored') announce();
    // A miss is not reported here, since the run checks the recipe again and reports the miss then.
    if (event.kind !== 'not restored') call.report(event);
  };
  return bringUpToDate({ ...request, call: { ...call, report } });
}

/** The result of a recipe that has only outputs, or is a service. */
export async function resultOfUnskipped(
  job: Job,
  priors: readonly FinishedRecipe[],
  memory: RunMemory,
): Promise<DependencyResult> {
  const { recipe } = job;
  const context = contextOf(job, memory);
  if (recipe.extensions.service) {
    const call = await describe(job, priors, context, memory);
    return resultOfService(call, originOf(recipe, call.identity).definition, context);
  }
  const cached = cacheOutputsOf(recipe);
  const paths = cached && (await job.evaluator.value(cached));
  return resultOfOutputs(await declarationOfJob(job, paths), context);
}
