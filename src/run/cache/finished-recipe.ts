import type { DependencyResult } from '../../cache/recipe/dependency-result.js';
import type { Recipe } from '../../model/justfile.js';

/** What a recipe that has succeeded hands to those that depend on it. */
export interface FinishedRecipe {
  readonly recipe: Recipe;
  /** Those of the dependencies that ran before it. */
  readonly priors: readonly FinishedRecipe[];
  /** Those of the recipes after its `&&`, which its dependants also wait for. */
  readonly subsequents: readonly FinishedRecipe[];
  /** What it made, if it declares any files. It is worked out only for a dependant that may be skipped. */
  readonly result?: () => Promise<DependencyResult>;
}
