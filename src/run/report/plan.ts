// `--plan`: takes the place of each recipe's body, and notes what would become of the recipe.
import type { CacheRequest } from '../../cache/check.js';
import { predict, type Prediction } from '../../cache/prediction.js';
import { DeclaredFiles } from '../../cache/recipe/declared-files.js';
import type { DependencyResult } from '../../cache/recipe/dependency-result.js';
import { unknownResult } from '../../cache/skip/other-results.js';
import { isStop } from '../../diagnostics/stop.js';
import { declaresFiles, hasBody, isCached, isService } from '../../model/queries.js';
import { hasAttribute } from '../../syntax/attribute-table.js';
import { remembered } from '../../system/remembered.js';
import { cacheRequestOf } from '../cache/cached-recipe.js';
import { contextOf } from '../cache/context.js';
import type { FinishedRecipe } from '../cache/finished-recipe.js';
import type { RunMemory } from '../cache/memory.js';
import { CACHE_HIT, isCacheHit } from '../execute/cache-attribute.js';
import { declarationOfJob } from '../execute/declaration.js';
import type { Job } from '../execute/job.js';
import { decide, reasonToRun } from '../execute/progress.js';
import { evaluateLines, scriptOf } from '../execute/script.js';
import { Affected } from '../graph/affected.js';
import { declarationOf } from '../graph/declarations.js';
import { GraphFiles } from '../graph/files.js';
import type { RunGraph } from '../graph/graph.js';
import { type BodyPlanner, finishedWith, finishedWithoutCache, reasonToAlwaysRun } from '../schedule/body.js';
import { type Earlier, type Pending, PendingRecipes } from './pending.js';

const NOTHING_EARLIER: Earlier = { all: [], unforeseen: [] };

function named({ cause }: Pending): string {
  return `\`${cause.label}\`, which has yet to ${cause.progress.outcome === 'restore' ? 'be restored' : 'run'}`;
}

function unless(reason: string, [first]: readonly Pending[]): string {
  return first ? `${reason}, unless ${named(first)}, changes its files` : reason;
}

function reasonOf(
  { outcome, reason, notRestored, ownReason }: Prediction,
  { recipe, config }: Job,
  { all, unforeseen }: Earlier,
): string {
  if (outcome === 'skip') return unless(reason, unforeseen);
  if (outcome === 'restore')
    return unforeseen.length > 0 ? unless(`${reason}, and the cache has its outputs`, unforeseen) : reason;
  const writers = all.filter(({ job, cause }) => job === cause && declaresFiles(job.recipe));
  const writer = writers.find((each) => unforeseen.includes(each)) ?? writers[0];
  if (!writer) return reasonToRun(reason, notRestored);
  if (ownReason === undefined) return `depends on ${named(writer)}`;
  const mayBeRestored = recipe.extensions.restores && !config.noCache;
  return mayBeRestored ? `${ownReason}; whether it is restored depends on ${named(writer)}` : ownReason;
}

/** A file that is missing now may be one that an earlier recipe makes. Otherwise the run would fail here too. */
function leaveOpen(
  { recipe, progress }: Job,
  error: unknown,
  earlier: Pending | undefined,
  { graph }: RunMemory,
): undefined {
  const service = graph.whole.waitedForBy(recipe).find(isService);
  if (!(earlier ?? service) || isStop(error)) throw error;
  decide(progress, 'run', `depends on ${earlier ? named(earlier) : `\`${service!.path}\`, which has yet to run`}`);
}

/** Decides whether just's own `[cache]` would skip the recipe. */
async function planCacheAttribute(job: Job, { all, unforeseen }: Earlier): Promise<void> {
  if (job.config.noCache || !(await isCacheHit(job, scriptOf(job, await evaluateLines(job))))) return;
  decide(job.progress, 'skip', unless(CACHE_HIT, [...all, ...unforeseen]));
}

async function planCached(
  job: Job,
  request: CacheRequest,
  before: Earlier,
  isRepeat: boolean,
): Promise<DependencyResult> {
  const prediction = await predict(
    request,
    before.all.map(({ outputs }) => outputs),
  );
  if (isRepeat && !job.config.noCache)
    decide(
      job.progress,
      'skip',
      unless('up to date, since the recipe also comes earlier in this plan', before.unforeseen),
    );
  else decide(job.progress, prediction.outcome, reasonOf(prediction, job, before));
  return prediction.result;
}

export class Planner implements BodyPlanner {
  private readonly plans = new WeakMap<Job, Promise<FinishedRecipe>>();
  private readonly pending = new WeakMap<RunGraph, Promise<PendingRecipes>>();

  plan(job: Job, priors: readonly FinishedRecipe[], memory: RunMemory): Promise<FinishedRecipe> {
    return remembered(this.plans, job, () => this.planOnce(job, priors, memory));
  }

  private async planOnce(job: Job, priors: readonly FinishedRecipe[], memory: RunMemory): Promise<FinishedRecipe> {
    const { recipe, progress } = job;
    const pending = await remembered(
      this.pending,
      memory.graph,
      async ({ whole }) => new PendingRecipes(await Affected.of(new GraphFiles(whole))),
    );
    const context = contextOf(job, memory);
    const declaration = await declarationOfJob(job).catch((error: unknown) =>
      leaveOpen(job, error, pending.latest, memory),
    );
    const files = new DeclaredFiles(declaration ?? declarationOf(recipe, recipe.module.directory), context);
    if (!declaration) {
      pending.add({ job, cause: job, outputs: files.outputs, isForeseen: false });
      return finishedWith(job, priors, unknownResult(files.declaration, context));
    }
    const mayBeSkipped = isCached(recipe) || hasAttribute(recipe.node, 'cache');
    const before = mayBeSkipped ? pending.before(job, files) : NOTHING_EARLIER;
    const request = isCached(recipe) ? await cacheRequestOf(job, priors, memory) : undefined;
    let result: DependencyResult | undefined;
    decide(progress, 'run', reasonToAlwaysRun(recipe));
    try {
      if (request) result = await planCached(job, request, before, pending.hasRun(job));
      else if (mayBeSkipped) await planCacheAttribute(job, before);
    } catch (error) {
      leaveOpen(job, error, before.all[0] ?? pending.latest, memory);
      result = request && unknownResult(request.call, request.context);
    }

    const [waitedOn] = before.unforeseen;
    const cause = progress.outcome === 'skip' ? waitedOn?.cause : job;
    const isForeseen = progress.outcome === 'restore' && !waitedOn && result?.provenance !== undefined;
    const changesFiles = isCached(recipe) || (hasBody(recipe) && !isService(recipe));
    if (cause && changesFiles) pending.add({ job, cause, outputs: files.outputs, isForeseen });
    return result ? finishedWith(job, priors, result) : finishedWithoutCache(job, priors, memory);
  }
}
