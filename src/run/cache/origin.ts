import type { Identity } from '../../cache/recipe/identity.js';
import type { Origin } from '../../cache/store/outputs.js';
import type { Recipe } from '../../model/justfile.js';
import { sourceTextOf } from '../../model/queries.js';

/** How the store knows a recipe, both when it runs and under `--clean`. */
export function originOf(recipe: Recipe, { id, justfile, value }: Identity): Origin {
  const { inputs, outputs } = recipe.extensions;
  const text = sourceTextOf(recipe).replaceAll('\r', '').trim();
  const forAllValues = value === undefined ? id : id.slice(0, -` ${value}`.length);
  return { name: recipe.path, recipe: forAllValues, justfile, definition: JSON.stringify([text, inputs, outputs]) };
}
