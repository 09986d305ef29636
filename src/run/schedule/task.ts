import type { Recipe } from '../../model/justfile.js';
import type { FinishedRecipe } from '../cache/finished-recipe.js';
import type { Job } from '../execute/job.js';
import type { Progress } from '../execute/progress.js';
import { type Invocation, invocationKeyOf } from '../invoke/arguments.js';

/** A task is `joined` while it only waits for a service that another task has started. */
export type Stage = 'waiting' | 'joined' | 'priors' | 'body' | 'subsequents' | 'ended';

/** A recipe with its arguments, and how far the scheduler has come with it. */
export class Task {
  stage: Stage = 'waiting';
  /** Each of these two lists is undefined until the arguments of its dependencies have been evaluated. */
  priors: readonly Task[] | undefined;
  subsequents: readonly Task[] | undefined;
  job: Job | undefined;
  /** A task has no progress before its turn, or if it joins another task. */
  progress: Progress | undefined;
  readonly recipe: Recipe;
  /** A task has no result until it is started. */
  result: Promise<FinishedRecipe> | undefined;

  constructor(
    readonly invocation: Invocation,
    readonly key: string,
    /** The set in which the task's prior dependencies are looked up. */
    readonly set: TaskSet,
    /** Whether the task is started in the background, to be stopped later. */
    readonly isService: boolean,
  ) {
    this.recipe = invocation.recipe;
  }

  /** A service in the foreground would never give its slot back. */
  get needsSlot(): boolean {
    return this.isService || this.recipe.extensions.service === undefined;
  }
}

/**
 * Within one set, each recipe runs once for each list of arguments. The recipes after `&&` get a fresh set, and so does
 * a clean-up.
 */
export class TaskSet {
  private readonly tasks = new Map<string, Task>();

  find(key: string): Task | undefined {
    return this.tasks.get(key);
  }

  taskFor(invocation: Invocation, isService: boolean): Task {
    const key = invocationKeyOf(invocation);
    // `Services` makes sure that a service runs only once, across all sets.
    if (isService) return new Task(invocation, key, this, true);
    const task = this.tasks.get(key) ?? new Task(invocation, key, this, false);
    this.tasks.set(key, task);
    return task;
  }
}

/** One place that asks for a task: the command line, or a recipe's list of dependencies. */
export interface TaskRequest {
  readonly task: Task;
  readonly invocation: Invocation;
  readonly isDependency: boolean;
}
