import type { Identity } from '../../cache/recipe/identity.js';
import type { Origin } from '../../cache/store/outputs.js';
import type { Recipe } from '../../model/justfile.js';

/** The recipe's text, from its name to the end of its last line. */
function sourceTextOf({ node: { name, body } }: Recipe): string {
  const { text } = name.source;
  const end = text.indexOf('\n', (body.at(-1) ?? name).start);
  return text.slice(name.start, end === -1 ? undefined : end);
}

/** How the store knows a recipe, both when it runs and under `--clean`. */
export function originOf(recipe: Recipe, { id, justfile }: Identity): Origin {
  const { inputs, outputs } = recipe.extensions;
  const text = sourceTextOf(recipe).replaceAll('\r', '').trim();
  return { name: recipe.path, recipe: id, justfile, definition: JSON.stringify([text, inputs, outputs]) };
}
