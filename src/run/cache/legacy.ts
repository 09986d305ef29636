// Names a job as jr 0.2.0 did, for the adapter in src/cache/legacy/. This file is loaded only after a miss.
import { walkDepthFirst } from '../../analyze/graph.js';
import { LegacyAdapter, parseRecordOfAnyAge } from '../../cache/legacy/adapter.js';
import { type FormerDependency, formerIdentityOf } from '../../cache/legacy/former-names.js';
import type { CacheContext } from '../../cache/recipe/context.js';
import type { Identity } from '../../cache/recipe/identity.js';
import { RecordFile } from '../../cache/record/file.js';
import { recordPath } from '../../cache/record/record.js';
import type { Dependency, Recipe } from '../../model/justfile.js';
import { hasTooManyPaths, rootOf } from '../../model/module-tree.js';
import { declaresFiles, isLinkedBeforeRun } from '../../model/queries.js';
import { recipePath } from '../../model/repeats.js';
import { remembered } from '../../system/remembered.js';
import type { RunGraph } from '../graph/graph.js';
import { resultsWithoutTurn } from './dependencies.js';
import type { FinishedRecipe } from './finished-recipe.js';

export function formerIdentityAt({ module }: Recipe, path: string): Identity {
  const root = rootOf(module);
  return formerIdentityOf(root.ast.source.path, root.directory, path);
}

function writtenPath(from: string, { name }: Recipe, { node }: Dependency): string {
  return from.slice(0, -name.length) + node.path.map(({ text }) => text).join('::');
}

/** For each finished recipe and each path to it, the results that 0.2.0 would have listed. */
const formerResults = new WeakMap<FinishedRecipe, Map<string, Promise<FormerDependency[] | undefined>>>();

/**
 * The results that 0.2.0 would have listed for `recipes`, as dependencies of `recipe` under the name `path`. There are
 * none if `jr:needs` has added one of them, since 0.2.0 could not have run that.
 */
async function formerDependencies(
  recipe: Recipe,
  path: string,
  recipes: readonly FinishedRecipe[],
): Promise<FormerDependency[] | undefined> {
  if (isLinkedBeforeRun(recipe)) return undefined;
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
  // The `await` also unwinds the stack, which a long chain would otherwise fill.
  const result = await finished.result?.();
  const before = await formerDependencies(recipe, path, priors);
  const after = await formerDependencies(recipe, path, subsequents);
  if (!before || !after) return undefined;
  const name = { identity: formerIdentityAt(recipe, path), dependencies: async () => before };
  return [...before, ...(result ? [{ name, result }] : []), ...after];
}

const firstPaths = new WeakMap<RunGraph, ReadonlyMap<Recipe, string>>();

/**
 * Linking gives each recipe its shortest path, but 0.2.0 used the first path on which the command line reached a
 * recipe.
 */
function firstPathsIn({ selection: { linked } }: RunGraph): Map<Recipe, string> {
  const paths = new Map<Recipe, string>();
  if (!linked) return paths;
  for (const start of linked.starts.toReversed()) paths.set(linked.recipeFor(start), start.path);
  walkDepthFirst<Recipe, Dependency>(
    linked.starts.map((start) => linked.recipeFor(start)),
    {
      edges: ({ dependencies }) => dependencies,
      target(dependency, from) {
        const isFirst = paths.has(from) && dependency.node.path.length > 0 && !paths.has(dependency.recipe);
        if (isFirst) paths.set(dependency.recipe, writtenPath(paths.get(from)!, from, dependency));
        return dependency.recipe;
      },
      cycle: () => undefined,
      finish: () => undefined,
    },
  );
  return paths;
}

function firstPathTo(recipe: Recipe, graph: RunGraph): string | undefined {
  return remembered(firstPaths, graph, firstPathsIn).get(recipe);
}

/**
 * The paths under which 0.2.0 may have known the recipe. 0.2.0 had neither `jr:needs` nor `jr:each`, and could not
 * load very many paths.
 */
function formerPathsOf(recipe: Recipe, graph: RunGraph): string[] {
  const { module, name } = recipe;
  if (isLinkedBeforeRun(recipe) || hasTooManyPaths(rootOf(module))) return [];
  const path = recipePath(module.path, name);
  return [...new Set([path, firstPathTo(recipe, graph) ?? path])];
}

/** Under `--no-deps`, the dependencies are read from the records that they have under their former names. */
async function formerDependenciesOnRecord(
  recipe: Recipe,
  graph: RunGraph,
  context: CacheContext,
): Promise<FormerDependency[] | undefined> {
  const before = graph.whole.waitedForBy(recipe);
  if (before.some(isLinkedBeforeRun)) return undefined;
  const found: FormerDependency[] = [];
  for (const each of before.filter(declaresFiles)) {
    const identity = formerIdentityAt(each, firstPathTo(each, graph) ?? each.path);
    const record = parseRecordOfAnyAge(RecordFile.read(recordPath(identity)));
    const name = { identity, dependencies: async () => [] };
    for (const result of await resultsWithoutTurn(each, graph, context, record)) found.push({ name, result });
  }
  return found;
}

export function legacyAdapterFor(
  recipe: Recipe,
  priors: readonly FinishedRecipe[],
  graph: RunGraph,
  context: CacheContext,
): LegacyAdapter {
  const names = formerPathsOf(recipe, graph).map((path) => ({
    identity: formerIdentityAt(recipe, path),
    dependencies: () =>
      graph.followsDependencies
        ? formerDependencies(recipe, path, priors)
        : formerDependenciesOnRecord(recipe, graph, context),
  }));
  return new LegacyAdapter(names);
}
