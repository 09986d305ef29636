import type { JrError } from '../../diagnostics/error.js';
import type { Recipe } from '../../model/justfile.js';
import type { Task } from './task.js';

export interface Failure {
  readonly recipe: Recipe;
  readonly error: JrError;
}

/** What has become of the recipes of a run. */
export class Results {
  /** The tasks of the named recipes and of the clean-ups, from which all others are reached. */
  readonly roots: Task[] = [];
  /** In the order in which they happened. */
  readonly failures: Failure[] = [];
  private readonly finished = new Set<Recipe>();
  private readonly abandoned = new Set<Recipe>();

  constructor(private readonly onFailure?: (failure: Failure) => void) {}

  succeeded(recipe: Recipe): void {
    this.finished.add(recipe);
  }

  failed(recipe: Recipe, error: JrError): void {
    this.finished.add(recipe);
    this.failures.push({ recipe, error });
    this.onFailure?.({ recipe, error });
  }

  gaveUp(recipes: readonly Recipe[]): void {
    for (const recipe of recipes) this.abandoned.add(recipe);
  }

  /** The recipes that never ran because something before them failed. */
  get skipped(): Recipe[] {
    return [...this.abandoned].filter((recipe) => !this.finished.has(recipe));
  }
}
