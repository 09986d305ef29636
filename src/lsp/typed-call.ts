// Where a half-typed `just …` in a recipe's body has got to.
import { wordsTakenBy } from '../lint/called-names.js';
import type { Module, Recipe } from '../model/justfile.js';
import { recipeOf, submoduleOf } from '../model/lookup.js';
import { fileName } from '../system/files/paths.js';
import { hasJustfileName } from './candidates.js';
import type { Place } from './lookup.js';

/** Either a name in `module` comes next, or an argument of `recipe`, which has the `given` ones so far. */
export type CallState = { readonly module: Module } | { readonly recipe: Recipe; readonly given: readonly string[] };

export function callStateAt({ project, ast }: Place, words: readonly string[]): CallState | undefined {
  // A search from a module's directory finds the module's own file only if that is called `justfile`.
  const own = project.moduleOf(ast.source.path);
  const root = hasJustfileName(fileName(own.ast.source.path)!) ? own : project.inspection.root;
  let module = root;
  for (let next = 0; next < words.length; next++) {
    for (const name of words[next]!.split('::').filter(Boolean)) {
      const submodule = submoduleOf(module, name);
      const recipe = submodule ? undefined : recipeOf(module, name);
      if (!submodule && !recipe) return undefined;
      module = submodule ?? root;
      if (!recipe) continue;
      const given = words.slice(next + 1);
      const taken = wordsTakenBy(recipe, given, project.inspection.valuesOf(recipe), root);
      if (taken === undefined || given.length < taken) return { recipe, given };
      next += taken;
    }
  }
  return { module };
}
