import type { Product } from '../../cache/product.js';
import type { Store } from '../../cache/store/store.js';
import type { Producer } from '../../cache/task.js';
import { Writes } from '../../cache/writes.js';
import type { Recipe } from '../../model/justfile.js';
import type { Expression } from '../../syntax/ast.js';
import { attributeOf } from '../../syntax/attribute-table.js';

/** The `outputs` of its `[cache]`. */
export function cacheOutputsOf({ node }: Recipe): Expression | undefined {
  return attributeOf(node, 'cache')?.keys.get('outputs')?.value;
}

/** Whether it counts for the recipes that depend on it. */
export function declaresFiles(recipe: Recipe): boolean {
  const { inputs, outputs } = recipe.extensions;
  return inputs.length + outputs.length > 0 || cacheOutputsOf(recipe) !== undefined;
}

/** What a recipe that has succeeded hands to those that depend on it. */
export interface Outcome {
  readonly recipe: Recipe;
  /** Those of the dependencies that ran before it. */
  readonly priors: readonly Outcome[];
  /** Those of the recipes after its `&&`, which its dependants also wait for. */
  readonly subsequents: readonly Outcome[];
  /** What it made, if it declares any files. It is worked out only for a dependant that may be skipped. */
  readonly product?: () => Promise<Product>;
}

/** What the recipes of one run have found out so far. */
export class RunMemory {
  /** For each recipe, the hashes of the argument lists with which it has been run or skipped. */
  readonly confirmed = new Map<string, Set<string>>();
  readonly writes = new Writes();
  /** Worked out by the first recipe that needs them. */
  producers: readonly Producer[] | undefined;
  /** Opened by the first recipe that needs it. */
  store: Promise<Store> | undefined;

  /** Waits for uploads. */
  async finish(): Promise<void> {
    // A store that would not open has failed its recipe already.
    const store = await this.store?.catch(() => undefined);
    await store?.finish();
  }
}
