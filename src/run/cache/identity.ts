import { formerIdentityOf, type Identity, identityOf } from '../../cache/identity.js';
import type { Recipe } from '../../model/justfile.js';
import { hasTooManyPaths, rootOf } from '../../model/module-tree.js';
import { isNoCd } from '../../model/queries.js';
import { recipePath } from '../../model/repeats.js';

/** A `[no-cd]` recipe works on the project that calls it, so it belongs to the root justfile and not to its own. */
export function identityOfRecipe(recipe: Recipe): Identity {
  const { module, name } = recipe;
  const root = rootOf(module);
  if (isNoCd(recipe))
    return identityOf(root.ast.source.path, root.directory, recipePath(module.path, name), root.directory);
  return identityOf(module.ast.source.path, module.directory, name, root.directory);
}

export function formerIdentityAt({ module }: Recipe, path: string): Identity {
  const root = rootOf(module);
  return formerIdentityOf(root.ast.source.path, root.directory, path);
}

/** The paths under which 0.2.0 may have known the recipe. It could not load `jr:needs`, nor so many paths. */
export function formerPathsOf({ module, name, reachedAs, extensions }: Recipe): string[] {
  if (extensions.needs.length > 0 || hasTooManyPaths(rootOf(module))) return [];
  const path = recipePath(module.path, name);
  return reachedAs === undefined || reachedAs === path ? [path] : [path, reachedAs];
}
