// The services whose start waits until a recipe that needs them turns out not to be up to date.
import type { Recipe } from '../../model/justfile.js';
import { hasBody } from '../../model/queries.js';
import type { Task } from '../schedule/task.js';
import type { Forecast } from './forecast.js';

interface DeferredStart {
  readonly service: Task;
  /** The recipes that use the service without depending on it, because they follow it in a list. */
  readonly listedAfter: ReadonlySet<Recipe>;
  readonly start: () => Promise<void>;
  starting?: Promise<void>;
}

export class DeferredStarts {
  /**
   * The services in the order in which they would have started. A service that has failed stays in the list, so that
   * each recipe that needs it fails too.
   */
  private entries: DeferredStart[] = [];

  add(service: Task, listedAfter: ReadonlySet<Recipe>, start: () => Promise<void>): void {
    this.entries.push({ service, listedAfter, start });
  }

  /** Forgets a service that has become ready, or was never needed. */
  remove(service: Task): void {
    this.entries = this.entries.filter((entry) => entry.service !== service);
  }

  clear(): void {
    this.entries = [];
  }

  /**
   * Returns a function that starts the deferred services which the task's body needs, or undefined if there are none.
   */
  starterFor(task: Task, forecast: () => Forecast): (() => Promise<void>) | undefined {
    if (this.entries.length === 0 || !hasBody(task.recipe)) return undefined;
    // A service waits only for earlier services, so that no two wait for each other.
    const own = this.entries.findIndex(({ service }) => service === task);
    const below = new Set(forecast().transitiveDependencies(task));
    const needed = this.entries
      .slice(0, own < 0 ? undefined : own)
      .filter(({ service, listedAfter }) => below.has(service) || listedAfter.has(task.recipe));
    if (needed.length === 0) return undefined;
    return async (): Promise<void> => {
      const starts = needed.map((entry) => (entry.starting ??= entry.start()));
      await Promise.allSettled(starts);
      for (const start of starts) await start;
    };
  }
}
