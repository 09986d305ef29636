import type { Recipe } from '../../model/justfile.js';

/** What a recipe that has succeeded hands to those that depend on it. */
export interface Outcome {
  readonly recipe: Recipe;
  /** Those of the dependencies that ran before it. */
  readonly priors: readonly Outcome[];
  /** Those of the recipes after its `&&`, which its dependants also wait for. */
  readonly subsequents: readonly Outcome[];
}

/** What the recipes of one run have found out so far. */
export class RunMemory {
  /** The arguments with which each recipe has been run or skipped. */
  readonly confirmed = new Map<Recipe, Set<string>>();
}
