import { attempt } from '../../system/os-error.js';
import type { Environment } from '../../system/platform.js';
import { remembered } from '../../system/remembered.js';
import { type Label, labelOf, LocalStore } from './local.js';
import type { Origin } from './outputs.js';
import { storeDirectory } from './settings.js';

/**
 * Removes the archives of `recipes`, and returns how many there were. An archive goes if this checkout stored it, or if
 * another checkout stored it for a recipe with the same text.
 */
export function cleanStore(environment: Environment, recipes: readonly Origin[]): number {
  const root = storeDirectory(environment);
  if (root === undefined) return 0;
  const store = new LocalStore(root);
  const wanted = new Map<string, Label[]>();
  for (const origin of recipes) remembered(wanted, origin.recipe, () => []).push(labelOf(origin));
  let removed = 0;
  for (const key of store.keys()) {
    const label = store.label(key);
    const namesakes = (label && wanted.get(label.recipe)) ?? [];
    if (!namesakes.some((own) => label!.justfile === own.justfile || label!.definition === own.definition)) continue;
    attempt(`remove an archive from \`${store.directory}\``, () => store.remove(key));
    removed++;
  }
  return removed;
}
