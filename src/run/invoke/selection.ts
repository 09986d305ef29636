// Decides whether a command line runs as just would run it, or on one graph in which each recipe counts once.
import { LIMITS } from '../../diagnostics/limits.js';
import type { Justfiles } from '../../load/justfiles.js';
import type { LinkedRecipes } from '../../load/links.js';
import type { Config } from '../../model/config.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { hasTooManyPaths, tooManyPaths } from '../../model/module-tree.js';
import { followersOf, isLinkedBeforeRun } from '../../model/queries.js';
import { originalOf } from '../../model/repeats.js';
import { type Invocation, withValue } from './arguments.js';

/** The recipes that a command line asks for. If there are no invocations, there is nothing left to do. */
export interface Selection {
  readonly root: Module;
  readonly invocations: readonly Invocation[];
  /** The recipes are not linked if they run as in just, once for each path. */
  readonly linked?: LinkedRecipes;
}

export function needsLinking(recipes: readonly Recipe[]): boolean {
  const reached = new Set(recipes.map(originalOf));
  for (const recipe of reached) {
    if (isLinkedBeforeRun(recipe)) return true;
    for (const next of followersOf(recipe)) reached.add(originalOf(next));
  }
  return false;
}

function requireFewRuns(recipes: readonly Recipe[]): void {
  const modules = new Set<Module>();
  const reached = new Set(recipes);
  for (const recipe of reached) {
    if (modules.add(recipe.module).size > LIMITS.modulePaths)
      throw tooManyPaths('this run', 'with `--parallel` or `jr:needs`, each recipe runs once however it is reached');
    for (const next of followersOf(recipe)) reached.add(next);
  }
}

export async function selectionOf(
  justfiles: Justfiles,
  invocations: readonly Invocation[],
  config: Config,
): Promise<Selection> {
  const { root } = justfiles;
  const recipes = invocations.map(({ recipe }) => recipe);
  const asksForOneRun = config.parallel || invocations.some(({ isMatch }) => isMatch);
  if (!(asksForOneRun && root.modules.size > 0) && !needsLinking(recipes)) {
    if (hasTooManyPaths(root)) requireFewRuns(recipes);
    return { root, invocations };
  }
  const linked = await (await import('../../load/links.js')).linkRecipes(justfiles, invocations);
  const relinked = invocations.map((invocation) =>
    withValue({ ...invocation, recipe: linked.recipeFor(invocation.recipe, invocation.value) }),
  );
  return { root, invocations: relinked, linked };
}
