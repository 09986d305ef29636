import { linkRecipes } from '../../load/links.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { hasTooManyPaths } from '../../model/module-tree.js';
import { allPublicRecipes } from '../../model/queries.js';
import { drawTree, topmost, type TreeFormat } from '../../present/tree.js';
import { RunGraph } from '../../run/graph/graph.js';
import { moduleNamedBy, parseInvocations, recipesAt } from '../../run/invoke/invocations.js';
import { leadsToNeeds } from '../../run/invoke/selection.js';
import { print } from '../../system/output.js';
import { loadAll } from '../load.js';
import type { Request } from '../request.js';
import { withoutUnaffected } from '../select.js';

interface Named {
  readonly recipes: readonly Recipe[];
  readonly hasMatches: boolean;
}

async function recipesNamed(root: Module, { words, list }: Request): Promise<Named> {
  const named = { recipes: [] as Recipe[], hasMatches: false };
  for (let position = 0; position < words.length;) {
    const { recipes, next, areMatches } = await recipesAt(root, words, position, list.unsorted);
    named.recipes.push(...recipes);
    named.hasMatches ||= areMatches;
    position = next;
  }
  return named;
}

/** Recipes need no arguments here. But a command line that would run can be drawn as it is. */
async function treeRoots(root: Module, request: Request): Promise<Named> {
  const { words, list } = request;
  try {
    return await recipesNamed(root, request);
  } catch (error) {
    const invocations = await parseInvocations(root, words, list.unsorted).catch(() => Promise.reject(error));
    return { recipes: invocations.map(({ recipe }) => recipe), hasMatches: invocations.some(({ isMatch }) => isMatch) };
  }
}

/** Draws the graph that a run of the same command line would follow. */
export async function tree(request: Request): Promise<void> {
  const { words, list, config, flags } = request;
  const justfiles = await loadAll(request);
  const { root } = justfiles;
  const module = moduleNamedBy(root, words);
  const named = module
    ? { recipes: allPublicRecipes(module, list.unsorted), hasMatches: false }
    : await treeRoots(root, request);
  const isLinked = named.hasMatches || config.parallel || hasTooManyPaths(root) || leadsToNeeds(named.recipes);
  const linked = isLinked ? await linkRecipes(justfiles, named.recipes) : undefined;
  const chosen = linked ? [...new Set(named.recipes.map((recipe) => linked.recipeFor(recipe)))] : named.recipes;
  const invocations = chosen.map((recipe) => ({ recipe, args: [] }));
  const graph = new RunGraph({ root, invocations, ...(linked && { linked }) }, config);
  const { named: recipes } = await withoutUnaffected({ graph, request });
  print(drawTree(module ? topmost(recipes) : recipes, flags.value('tree-format') as TreeFormat));
}
