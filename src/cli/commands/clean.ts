import { cleanCache, removeRecords } from '../../cache/record/directory.js';
import { recordPath } from '../../cache/record/record.js';
import { count } from '../../diagnostics/phrases.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { findModule } from '../../model/lookup.js';
import { allModules } from '../../model/module-tree.js';
import { formerIdentityAt } from '../../run/cache/legacy.js';
import { originOf } from '../../run/cache/origin.js';
import { identityOfRecipe } from '../../run/graph/declarations.js';
import { log } from '../../system/output.js';
import { load } from '../load.js';
import { pathOf, type Request } from '../request.js';

/** The recipes at or below `path` that have a record once they have run. */
function cachedRecipesAt(root: Module, path: readonly string[]): Recipe[] {
  const module = findModule(root, path);
  const recipes = module
    ? allModules(module).flatMap((each) => [...each.recipes.values()])
    : [findModule(root, path.slice(0, -1))?.recipes.get(path.at(-1)!) ?? []].flat();
  return recipes.filter(({ extensions }) => extensions.inputs.length > 0);
}

/** Removes the stored outputs of the recipes, under their former names too. Returns how many archives that was. */
async function cleanArchives(recipes: readonly Recipe[]): Promise<number> {
  const origins = recipes
    .filter(({ extensions }) => extensions.restores)
    .flatMap((recipe) =>
      [identityOfRecipe(recipe), formerIdentityAt(recipe, recipe.path)].map((identity) => originOf(recipe, identity)),
    );
  if (origins.length === 0) return 0;
  return (await import('../../cache/store/clean.js')).cleanStore(process.env, origins);
}

export async function clean(request: Request): Promise<void> {
  const path = pathOf(request);
  const root = await load(request);
  const recipes = cachedRecipesAt(root, path);
  const besideRoot = cleanCache(root.ast.source.path, path);
  const elsewhere = removeRecords(recipes.map((recipe) => recordPath(identityOfRecipe(recipe))));
  const archives = await cleanArchives(recipes);
  if (request.config.quiet) return;
  const removed = `removed ${count((besideRoot ?? 0) + elsewhere, 'cache entry', 'cache entries')}`;
  if (archives > 0) log(`${removed} and ${count(archives, 'archive', 'archives')}`);
  else log(besideRoot === undefined && elsewhere === 0 ? 'recipe cache not found' : removed);
}
