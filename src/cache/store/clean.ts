import { attempt } from '../../system/os-error.js';
import type { Environment } from '../../system/platform.js';
import { remembered } from '../../system/remembered.js';
import { type Label, labelOf, LocalStore } from './local.js';
import type { Origin } from './outputs.js';
import { storeDirectory } from './settings.js';

/**
 * Removes the archives of `recipes`: those that this checkout stored, and those of a recipe that is written
 * the same, which other checkouts stored. Returns how many.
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
