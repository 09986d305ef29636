// The results of what a job has waited for, in the forms that cache/ takes.
import type { CacheContext } from '../../cache/context.js';
import type { DependencyResult } from '../../cache/dependency-result.js';
import type { FormerDependency, FormerName } from '../../cache/former-names.js';
import { resultsOnRecord, unknownResult } from '../../cache/other-results.js';
import type { RecipeCall } from '../../cache/recipe.js';
import type { Config } from '../../model/config.js';
import type { Dependency, Recipe } from '../../model/justfile.js';
import { cacheOutputsOf, declaresFiles, isCached } from '../../model/queries.js';
import { closureOf } from '../../system/closure.js';
import { remembered } from '../../system/remembered.js';
import type { Job } from '../execute/job.js';
import { declarationAhead, declarationOf } from '../graph/declarations.js';
import type { RunGraph } from '../graph/graph.js';
import type { FinishedRecipe } from './finished-recipe.js';
import { formerIdentityAt, formerPathsOf } from './identity.js';

type Dependencies = Pick<RecipeCall, 'dependencies' | 'allDependencies' | 'formerNames'>;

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

function writtenPath(from: string, { name }: Recipe, { node }: Dependency): string {
  return from.slice(0, -name.length) + node.path.map(({ text }) => text).join('::');
}

/** For each recipe, what 0.2.0 would have made of it under each path. */
const formerResults = new WeakMap<FinishedRecipe, Map<string, Promise<FormerDependency[] | undefined>>>();

/** All that `recipe`, reached as `path`, waited for among these. Undefined if `jr:needs` has a part in that. */
async function formerDependencies(
  recipe: Recipe,
  path: string,
  recipes: readonly FinishedRecipe[],
): Promise<FormerDependency[] | undefined> {
  if (recipe.extensions.needs.length > 0) return undefined;
  const found = new Set<FormerDependency>();
  for (const finished of recipes) {
    for (const dependency of recipe.dependencies.filter((each) => each.recipe === finished.recipe)) {
      const byPath = remembered(formerResults, finished, () => new Map());
      const below = await remembered(byPath, writtenPath(path, recipe, dependency), (name) =>
        formerResultsOf(finished, name),
      );
      if (!below) return undefined;
      for (const each of below) found.add(each);
    }
  }
  return [...found];
}

async function formerResultsOf(finished: FinishedRecipe, path: string): Promise<FormerDependency[] | undefined> {
  const { recipe, priors, subsequents } = finished;
  // Waiting also unwinds the stack, which a long chain would otherwise fill.
  const result = await finished.result?.();
  const before = await formerDependencies(recipe, path, priors);
  const after = await formerDependencies(recipe, path, subsequents);
  if (!before || !after) return undefined;
  const name = { identity: formerIdentityAt(recipe, path), dependencies: async () => before };
  return [...before, ...(result ? [{ name, result }] : []), ...after];
}

async function afterRunning({ recipe }: Job, priors: readonly FinishedRecipe[]): Promise<Dependencies> {
  let all: Promise<DependencyResult[]> | undefined;
  return {
    dependencies: await resultsOf(finishedFrom(priors, isCached)),
    allDependencies: () => (all ??= resultsOf(finishedFrom(priors, () => false))),
    formerNames: () =>
      formerPathsOf(recipe).map((path) => ({
        identity: formerIdentityAt(recipe, path),
        dependencies: () => formerDependencies(recipe, path, priors),
      })),
  };
}

async function onRecord(
  recipe: Recipe,
  config: Config,
  context: CacheContext,
  former?: FormerName,
): Promise<DependencyResult[]> {
  const cached = recipe.extensions.inputs.length === 0 ? cacheOutputsOf(recipe) : undefined;
  const declaration = declarationAhead(recipe, config, cached);
  if (!declaration) return [unknownResult(declarationOf(recipe, recipe.module.directory), context)];
  return resultsOnRecord({ ...declaration, identity: former?.identity ?? declaration.identity }, context);
}

async function passedOver({ recipe, config }: Job, context: CacheContext, graph: RunGraph): Promise<Dependencies> {
  const results = new Map<Recipe, DependencyResult[]>();
  for (const each of graph.whole.waitedForBy(recipe).filter(declaresFiles))
    results.set(each, await onRecord(each, config, context));
  const all = [...results.values()].flat();
  const formerly = async (): Promise<FormerDependency[]> => {
    const found: FormerDependency[] = [];
    for (const each of results.keys()) {
      const name = { identity: formerIdentityAt(each, each.reachedAs ?? each.path), dependencies: async () => [] };
      for (const result of await onRecord(each, config, context, name)) found.push({ name, result });
    }
    return found;
  };
  return {
    dependencies: graph.whole.waitedForBy(recipe, isCached).flatMap((each) => results.get(each) ?? []),
    allDependencies: async () => all,
    formerNames: () =>
      formerPathsOf(recipe).map((path) => ({ identity: formerIdentityAt(recipe, path), dependencies: formerly })),
  };
}

export function dependenciesOf(
  job: Job,
  priors: readonly FinishedRecipe[],
  context: CacheContext,
  graph: RunGraph,
): Promise<Dependencies> {
  return graph.followsDependencies ? afterRunning(job, priors) : passedOver(job, context, graph);
}
