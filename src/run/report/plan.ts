// `--plan`: takes the place of each recipe's body, and notes what would become of it.
import { predict, type Prediction } from '../../cache/prediction.js';
import { DeclaredFiles } from '../../cache/recipe/declared-files.js';
import { unknownResult } from '../../cache/skip/other-results.js';
import { isStop } from '../../diagnostics/stop.js';
import type { FileSet } from '../../fileset/file-set.js';
import type { Recipe } from '../../model/justfile.js';
import { declaresFiles, hasBody, isCached, isService } from '../../model/queries.js';
import { hasAttribute } from '../../syntax/attribute-table.js';
import { remembered } from '../../system/remembered.js';
import { cacheRequestOf } from '../cache/cached-recipe.js';
import { contextOf } from '../cache/context.js';
import type { FinishedRecipe } from '../cache/finished-recipe.js';
import type { RunMemory } from '../cache/memory.js';
import { CACHE_HIT, isCacheHit } from '../execute/cache-attribute.js';
import type { Job } from '../execute/job.js';
import { decide } from '../execute/progress.js';
import { evaluateLines, scriptOf } from '../execute/script.js';
import { declarationOf } from '../graph/declarations.js';
import type { RunGraph } from '../graph/graph.js';
import { type BodyPlanner, finishedWith, finishedWithoutCache, reasonToAlwaysRun } from '../schedule/body.js';

/** A recipe that would run or be restored, so that the files are not yet as later recipes would find them. */
interface Pending {
  readonly job: Job;
  readonly outputs: FileSet;
  /** Whether its dependants are told what it would leave, as they can be for an archive. */
  readonly isForeseen: boolean;
}

/** What would come before a recipe. */
interface Earlier {
  readonly all: readonly Pending[];
  /** Those that may change its files in ways that its prediction does not know of. */
  readonly unforeseen: readonly Pending[];
}

function named({ job }: Pending): string {
  return `\`${job.label}\`, which has yet to ${job.progress.outcome === 'restore' ? 'be restored' : 'run'}`;
}

function unless(reason: string, [first]: readonly Pending[]): string {
  return first ? `${reason}, unless ${named(first)}, changes its files` : reason;
}

function reasonOf(
  { outcome, reason, ownReason }: Prediction,
  { recipe, config }: Job,
  { all, unforeseen }: Earlier,
): string {
  if (outcome === 'skip') return unless(reason, unforeseen);
  if (outcome === 'restore')
    return unforeseen.length > 0 ? unless(`${reason}, and the cache has its outputs`, unforeseen) : reason;
  const writer = [...unforeseen, ...all].find(({ job }) => declaresFiles(job.recipe));
  if (!writer) return reason;
  if (ownReason === undefined) return `depends on ${named(writer)}`;
  const mayBeRestored = recipe.extensions.restores && !config.noCache;
  return mayBeRestored ? `${ownReason}; whether it is restored depends on ${named(writer)}` : ownReason;
}

export class Planner implements BodyPlanner {
  private readonly plans = new WeakMap<Job, Promise<FinishedRecipe>>();
  private readonly pending = new Map<Recipe, Pending[]>();

  private graph!: RunGraph;

  plan(job: Job, priors: readonly FinishedRecipe[], memory: RunMemory): Promise<FinishedRecipe> {
    this.graph = memory.graph.whole;
    return remembered(this.plans, job, () => this.planOnce(job, priors, memory));
  }

  private async planOnce(job: Job, priors: readonly FinishedRecipe[], memory: RunMemory): Promise<FinishedRecipe> {
    const { recipe, progress } = job;
    const files = new DeclaredFiles(declarationOf(recipe, await job.workingDirectory()), contextOf(job, memory));
    const before = this.pendingBefore(recipe, files.inputs);
    const finished = await (isCached(recipe)
      ? this.planCached(job, priors, memory, before)
      : this.planUncached(job, priors, memory, before));
    const changesFiles = isCached(recipe) || (hasBody(recipe) && !isService(recipe));
    if (progress.outcome === 'skip' || !changesFiles) return finished;
    const isSure = progress.outcome === 'restore' && before.unforeseen.length === 0;
    const isForeseen = isSure && (await finished.result!()).provenance !== undefined;
    remembered(this.pending, recipe, () => []).push({ job, outputs: files.outputs, isForeseen });
    return finished;
  }

  private async planUncached(
    job: Job,
    priors: readonly FinishedRecipe[],
    memory: RunMemory,
    before: Earlier,
  ): Promise<FinishedRecipe> {
    const { recipe, config, progress } = job;
    decide(progress, 'run', reasonToAlwaysRun(recipe));
    if (hasAttribute(recipe.node, 'cache') && !config.noCache) {
      try {
        if (await isCacheHit(job, scriptOf(job, await evaluateLines(job))))
          decide(progress, 'skip', unless(CACHE_HIT, before.all));
      } catch (error) {
        this.leaveOpen(job, error, before);
      }
    }
    return finishedWithoutCache(job, priors, memory);
  }

  private async planCached(
    job: Job,
    priors: readonly FinishedRecipe[],
    memory: RunMemory,
    before: Earlier,
  ): Promise<FinishedRecipe> {
    const request = await cacheRequestOf(job, priors, memory);
    const isRepeat = this.pending.get(job.recipe)?.some((earlier) => earlier.job.label === job.label);
    try {
      const prediction = await predict(
        request,
        before.all.map(({ outputs }) => outputs),
      );
      if (isRepeat && !job.config.noCache) decide(job.progress, 'skip', 'up to date after its earlier turn');
      else decide(job.progress, prediction.outcome, reasonOf(prediction, job, before));
      return finishedWith(job, priors, prediction.result);
    } catch (error) {
      this.leaveOpen(job, error, before);
      return finishedWith(job, priors, unknownResult(request.call, request.context));
    }
  }

  /** A file that is missing now may be one that an earlier recipe makes. Otherwise the run would fail here too. */
  private leaveOpen({ recipe, progress }: Job, error: unknown, before: Earlier): void {
    const earlier = before.all[0] ?? [...this.pending.values()].at(-1)?.at(-1);
    const service = this.graph.waitedForBy(recipe).find(isService);
    if (!(earlier ?? service) || isStop(error)) throw error;
    decide(progress, 'run', `depends on ${earlier ? named(earlier) : `\`${service!.path}\`, which has yet to run`}`);
  }

  /** Its dependencies, nearest first, and then other recipes whose outputs may be among its inputs. */
  private pendingBefore(recipe: Recipe, inputs: FileSet): Earlier {
    if (!isCached(recipe) && !hasAttribute(recipe.node, 'cache')) return { all: [], unforeseen: [] };
    const mayWriteInputs = ({ job, outputs }: Pending): boolean => job.recipe !== recipe && inputs.mayOverlap(outputs);
    const dependencies = this.graph.waitedForBy(recipe).flatMap((each) => this.pending.get(each) ?? []);
    const all = [...new Set([...dependencies, ...[...this.pending.values()].flat().filter(mayWriteInputs)])];
    return { all, unforeseen: all.filter((each) => !each.isForeseen || mayWriteInputs(each)) };
  }
}
