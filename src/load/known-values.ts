// The values of `jr:each` for the tools that only describe a justfile, and so must work where a run would fail.
import { unlessFaulty } from '../diagnostics/error.js';
import type { EachValues } from '../model/each.js';
import type { Module, Recipe } from '../model/justfile.js';
import { distinctModules } from '../model/module-tree.js';
import { hasEach } from '../model/queries.js';
import { originalOf } from '../model/repeats.js';
import type { TextReader } from './each.js';

/** Gives undefined if the recipe has no `jr:each`, or if its values cannot be found. */
export type KnownValues = (recipe: Recipe) => EachValues | undefined;

export async function knownValuesOf(recipes: readonly Recipe[], reader?: TextReader): Promise<KnownValues> {
  const withEach = recipes.filter(hasEach);
  if (withEach.length === 0) return () => undefined;
  const finder = (await import('./each.js')).finderFor(reader);
  const found = new Map<Recipe, EachValues | undefined>();
  for (const recipe of withEach) found.set(originalOf(recipe), await unlessFaulty(finder.valuesOf(recipe)));
  return (recipe) => found.get(originalOf(recipe));
}

/** Finds the values of all recipes in the modules and below them. */
export function knownValuesIn(modules: readonly Module[], reader?: TextReader): Promise<KnownValues> {
  const recipes = modules.flatMap(distinctModules).flatMap((module) => [...module.recipes.values()]);
  return knownValuesOf(recipes, reader);
}
