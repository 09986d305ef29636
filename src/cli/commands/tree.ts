import { finderFor } from '../../load/each.js';
import type { Justfiles } from '../../load/justfiles.js';
import { linkRecipes } from '../../load/links.js';
import type { Recipe } from '../../model/justfile.js';
import { hasTooManyPaths } from '../../model/module-tree.js';
import { allPublicRecipes, hasEach } from '../../model/queries.js';
import { drawTree, topmost, type TreeFormat } from '../../present/tree.js';
import { RunGraph } from '../../run/graph/graph.js';
import { type Invocation, withValue } from '../../run/invoke/arguments.js';
import { moduleNamedBy, parseInvocations, recipesAt } from '../../run/invoke/invocations.js';
import { needsLinking } from '../../run/invoke/selection.js';
import { print } from '../../system/output.js';
import { loadAll } from '../load.js';
import type { Request } from '../request.js';
import { withoutFiltered, withoutUnaffected } from '../select.js';

/** One invocation without arguments for each recipe, or for each of its values. */
async function invocationsFor(
  recipes: readonly Recipe[],
  { reader }: Justfiles,
  isMatch: boolean,
): Promise<Invocation[]> {
  const invocations: Invocation[] = [];
  for (const recipe of recipes) {
    const values = hasEach(recipe) ? (await finderFor(reader).valuesOf(recipe)).all : [undefined];
    for (const value of values) invocations.push({ recipe, args: [], value, isMatch });
  }
  return invocations;
}

async function recipesNamed(justfiles: Justfiles, { words, list }: Request): Promise<Invocation[]> {
  const named: Invocation[][] = [];
  for (let position = 0; position < words.length;) {
    const { recipes, next, areMatches } = await recipesAt(justfiles.root, words, position, list.unsorted);
    named.push(await invocationsFor(recipes, justfiles, areMatches));
    position = next;
  }
  return named.flat();
}

/** Recipes need no arguments here. But a command line that would run can be drawn as it is. */
async function treeRoots(justfiles: Justfiles, request: Request): Promise<Invocation[]> {
  const { root, reader } = justfiles;
  const { words, list } = request;
  const asRun = (): Promise<Invocation[]> => parseInvocations(root, words, list.unsorted, reader);
  const { recipes } = await recipesAt(root, words, 0, list.unsorted);
  // The word after a recipe with `jr:each` is a value first of all, even if a recipe has the same name.
  const [first, second] = recipes.some(hasEach)
    ? [asRun, () => recipesNamed(justfiles, request)]
    : [() => recipesNamed(justfiles, request), asRun];
  return first().catch((error: unknown) => second().catch(() => Promise.reject(error)));
}

/** Draws the graph that a run of the same command line would follow. */
export async function tree(request: Request): Promise<void> {
  const { words, list, config, flags } = request;
  const justfiles = await loadAll(request);
  const { root } = justfiles;
  const module = moduleNamedBy(root, words);
  const all = module
    ? await invocationsFor(allPublicRecipes(module, list.unsorted), justfiles, false)
    : await treeRoots(justfiles, request);
  const named = await withoutFiltered(all, justfiles, request);
  const written = named.map(({ recipe }) => recipe);
  const isLinked =
    named.some(({ isMatch }) => isMatch) || config.parallel || hasTooManyPaths(root) || needsLinking(written);
  const linked = isLinked ? await linkRecipes(justfiles, named) : undefined;
  const chosen = linked ? [...new Set(named.map(({ recipe, value }) => linked.recipeFor(recipe, value)))] : written;
  const invocations = chosen.map((recipe) => withValue({ recipe, args: [] }));
  const graph = new RunGraph({ root, invocations, ...(linked && { linked }) }, config);
  const { named: recipes } = await withoutUnaffected({ graph, request });
  print(drawTree(module ? topmost(recipes) : recipes, flags.value('tree-format') as TreeFormat));
}
