// The results of what a job has waited for, in the forms that cache/ takes.
import type { RecipeCall } from '../../cache/recipe/call.js';
import type { CacheContext } from '../../cache/recipe/context.js';
import type { DependencyResult } from '../../cache/recipe/dependency-result.js';
import { RecordFile } from '../../cache/record/file.js';
import { parseRecord, recordPath, type RunRecord } from '../../cache/record/record.js';
import { resultsOnRecord, unknownResult } from '../../cache/skip/other-results.js';
import type { Recipe } from '../../model/justfile.js';
import { cacheOutputsOf, declaresFiles, isCached } from '../../model/queries.js';
import { closureOf } from '../../system/closure.js';
import { declarationAhead, declarationOf, identityOfRecipe } from '../graph/declarations.js';
import type { RunGraph } from '../graph/graph.js';
import type { FinishedRecipe } from './finished-recipe.js';

type Dependencies = Pick<RecipeCall, 'dependencies' | 'allDependencies'>;

/** The given recipes and all that they waited for, those furthest back first. */
function finishedFrom(priors: readonly FinishedRecipe[], stopsAt: (recipe: Recipe) => boolean): FinishedRecipe[] {
  const next = (each: FinishedRecipe): readonly FinishedRecipe[] =>
    stopsAt(each.recipe) ? each.subsequents : [...each.priors, ...each.subsequents];
  return [...closureOf(priors, next)].reverse();
}

async function resultsOf(recipes: readonly FinishedRecipe[]): Promise<DependencyResult[]> {
  const results: DependencyResult[] = [];
  for (const { result } of recipes) if (result) results.push(await result());
  return results;
}

async function afterRunning(priors: readonly FinishedRecipe[]): Promise<Dependencies> {
  let all: Promise<DependencyResult[]> | undefined;
  return {
    dependencies: await resultsOf(finishedFrom(priors, isCached)),
    allDependencies: () => (all ??= resultsOf(finishedFrom(priors, () => false))),
  };
}

/** The results of a dependency that `--no-deps` leaves out. */
export async function resultsWithoutTurn(
  recipe: Recipe,
  { config }: RunGraph,
  context: CacheContext,
  record: RunRecord | undefined,
): Promise<DependencyResult[]> {
  const cached = recipe.extensions.inputs.length === 0 ? cacheOutputsOf(recipe) : undefined;
  const declaration = declarationAhead(recipe, config, cached);
  if (!declaration) return [unknownResult(declarationOf(recipe, recipe.module.directory), context)];
  return resultsOnRecord(declaration, context, record);
}

async function recordOf(recipe: Recipe): Promise<RunRecord | undefined> {
  const file = RecordFile.read(recordPath(identityOfRecipe(recipe)));
  return file && (parseRecord(file) ?? (await import('../../cache/legacy/adapter.js')).parseRecordOfAnyAge(file));
}

async function fromRecords(recipe: Recipe, context: CacheContext, graph: RunGraph): Promise<Dependencies> {
  const results = new Map<Recipe, DependencyResult[]>();
  for (const each of graph.whole.waitedForBy(recipe).filter(declaresFiles))
    results.set(each, await resultsWithoutTurn(each, graph, context, await recordOf(each)));
  const all = [...results.values()].flat();
  return {
    dependencies: graph.whole.waitedForBy(recipe, isCached).flatMap((each) => results.get(each) ?? []),
    allDependencies: async () => all,
  };
}

export function dependenciesOf(
  recipe: Recipe,
  priors: readonly FinishedRecipe[],
  context: CacheContext,
  graph: RunGraph,
): Promise<Dependencies> {
  return graph.followsDependencies ? afterRunning(priors) : fromRecords(recipe, context, graph);
}
