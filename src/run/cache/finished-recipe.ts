import type { DependencyResult } from '../../cache/recipe/dependency-result.js';
import type { Recipe } from '../../model/justfile.js';

/** What a recipe that has succeeded hands to its dependants. */
export interface FinishedRecipe {
  readonly recipe: Recipe;
  /** The dependencies that ran before the recipe. */
  readonly priors: readonly FinishedRecipe[];
  /** The dependencies after the recipe's `&&`, which its dependants also wait for. */
  readonly subsequents: readonly FinishedRecipe[];
  /** What the recipe made, if it declares any files. The result is worked out only if a cached dependant asks. */
  readonly result?: () => Promise<DependencyResult>;
}
