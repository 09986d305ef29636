// `jr:finally`. A clean-up waits while a later recipe names the same clean-up and may share a dependency with the
// first.
import type { Recipe } from '../../model/justfile.js';
import { interruption, onSignal } from '../../system/process/signals.js';
import { Supervisor } from '../../system/process/supervisor.js';
import type { Task } from '../schedule/task.js';
import { type Forecast, type RemainingWork, type Step, StepSet } from './forecast.js';

/** One run of a clean-up, on behalf of recipes that have ended. */
export interface PendingCleanUp {
  readonly cleanUp: Recipe;
  /** The last of the recipes that asked for the clean-up. */
  readonly owner: Task;
  /** The dependencies of all the recipes that asked for the clean-up. */
  readonly dependencies: StepSet;
  /** This promise exists once the clean-up is due. It never rejects. */
  running?: Promise<void>;
  failure?: unknown;
}

function mayBeShared({ cleanUp, dependencies }: PendingCleanUp, { forecast, upcoming }: RemainingWork): boolean {
  if (dependencies.isEmpty) return false;
  const seen = new Set<Step>();
  for (const step of upcoming()) {
    if (!step.recipe.extensions.cleanUps.includes(cleanUp)) continue;
    for (const dependency of forecast.transitiveDependencies(step, seen))
      if (dependencies.mayInclude(dependency)) return true;
  }
  return false;
}

export class CleanUps {
  /** The clean-ups in the order in which they are to run. Each stays in the list until it has ended. */
  private entries: PendingCleanUp[] = [];

  constructor(
    /** Returns the run's supervisor. Under `--watch`, each run has another. */
    private readonly supervisor: () => Supervisor,
    private readonly run: (cleanUp: Recipe, supervisor: Supervisor) => Promise<void>,
  ) {}

  /** The clean-ups that have not started. */
  get queued(): Recipe[] {
    return this.entries.filter(({ running }) => !running).map(({ cleanUp }) => cleanUp);
  }

  get pending(): Recipe[] {
    return this.entries.map(({ cleanUp }) => cleanUp);
  }

  /**
   * Adds the clean-ups of a task. Each replaces the waiting runs of the same clean-up that share a dependency with the
   * task.
   */
  queue(owner: Task, forecast: Forecast): PendingCleanUp[] {
    const own = [...forecast.transitiveDependencies(owner)];
    const added = owner.recipe.extensions.cleanUps.map((cleanUp): PendingCleanUp => {
      const isMerged = (entry: PendingCleanUp): boolean =>
        entry.cleanUp === cleanUp && !entry.running && own.some((step) => entry.dependencies.mayInclude(step));
      const earlier = this.entries.filter(isMerged).flatMap(({ dependencies }) => dependencies.steps);
      this.entries = this.entries.filter((entry) => !isMerged(entry));
      return { cleanUp, owner, dependencies: new StepSet([...earlier, ...own]) };
    });
    this.entries.push(...added);
    return added;
  }

  /** The clean-ups that no upcoming recipe may share. The clean-ups of services come first, as inner clean-ups do. */
  due(work: RemainingWork): PendingCleanUp[] {
    const due = this.entries.filter((entry) => !entry.running && !mayBeShared(entry, work));
    return [...due.filter(({ owner }) => owner.isService), ...due.filter(({ owner }) => !owner.isService)];
  }

  /** Runs the clean-ups one after the other, whether or not they fail. */
  runAll(entries: readonly PendingCleanUp[], onFailure: (entry: PendingCleanUp) => void): Promise<void> {
    let previous = Promise.resolve();
    for (const entry of entries) {
      previous = entry.running = previous.then(async () => {
        try {
          await this.runOne(entry.cleanUp);
        } catch (error) {
          entry.failure = error;
          onFailure(entry);
        }
        this.entries = this.entries.filter((other) => other !== entry);
      });
    }
    return previous;
  }

  /** Waits for the clean-ups that have started. */
  async ended(): Promise<void> {
    await Promise.all(this.entries.map(({ running }) => running));
  }

  /**
   * A clean-up has a supervisor of its own, since the run's may have been stopped. Only a second signal stops a
   * clean-up.
   */
  private async runOne(cleanUp: Recipe): Promise<void> {
    const outer = this.supervisor();
    await outer.settled();
    const isAbandoned = (): boolean => outer.interrupts > 1;
    if (isAbandoned()) return;
    const supervisor = new Supervisor({ ...outer.options, marksProcesses: true });
    const stopListening = onSignal((signal) => {
      if (isAbandoned()) void supervisor.stop(interruption(signal), 'all');
      return true;
    });
    try {
      await this.run(cleanUp, supervisor);
    } finally {
      await supervisor.close();
      stopListening();
    }
  }
}
