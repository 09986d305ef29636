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
  /** The failures, in the order in which they happened. */
  readonly failures: Failure[] = [];

  constructor(private readonly onFailure?: (failure: Failure) => void) {}

  failed(recipe: Recipe, error: JrError): void {
    this.failures.push({ recipe, error });
    this.onFailure?.({ recipe, error });
  }
}
