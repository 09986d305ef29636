import { formerIdentityOf, type Identity } from '../../cache/identity.js';
import type { Recipe } from '../../model/justfile.js';
import { hasTooManyPaths, rootOf } from '../../model/module-tree.js';
import { recipePath } from '../../model/repeats.js';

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
