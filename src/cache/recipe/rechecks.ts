// A run may be recorded and stored only once jr has looked again at every file that its key covers, which takes in the
// files of all its dependencies. That look usually follows the run at once. When many quick runs in a deep graph have
// used up the allowance, they wait a moment and share one look.
import { Allowance } from './allowance.js';
import { type DependencyResult, wholesOf, withAllBelow } from './dependency-result.js';

interface WaitingRun {
  readonly dependencies: readonly DependencyResult[];
  /** Lets the run be recorded and stored, and resolves once that is done. The promise never rejects. */
  proceed(): Promise<unknown>;
}

export class Rechecks {
  private waiting: WaitingRun[] = [];
  /** The runs that are waiting or being concluded, by the paths of their records. */
  private readonly unfinished = new Map<string, Promise<unknown>>();
  private readonly allowance = new Allowance();
  private timer: NodeJS.Timeout | undefined;
  private isFinished = false;
  private failure: { readonly error: unknown } | undefined;

  /**
   * Looks again at the files of the dependencies, and then calls `conclude`. If that has to wait, the promise resolves
   * to undefined at once, and `conclude` is called later.
   */
  async afterLook<T>(
    recordPath: string,
    dependencies: readonly DependencyResult[],
    conclude: () => Promise<T>,
  ): Promise<T | undefined> {
    if (dependencies.length === 0) return conclude();
    let start: () => void;
    const concluded = new Promise<void>((resolve) => (start = resolve)).then(conclude);
    const settled = Promise.allSettled([concluded]).then(() => this.unfinished.delete(recordPath));
    this.unfinished.set(recordPath, settled);
    this.waiting.push({ dependencies, proceed: () => (start(), settled) });
    // Under `--watch`, a recipe may end after the run that started it.
    const waitMs = this.isFinished ? 0 : this.allowance.waitMs;
    if (waitMs === 0) return this.lookNow().then(() => concluded);
    concluded.catch((error: unknown) => (this.failure ??= { error }));
    this.timer ??= setTimeout(() => void this.lookNow(), waitMs);
    return undefined;
  }

  /** Returns once no earlier run of this jr is still to write the record. */
  async finishRecord(recordPath: string): Promise<void> {
    const earlier = this.unfinished.get(recordPath);
    if (earlier) await Promise.all([this.lookNow(), earlier]);
  }

  async finish(): Promise<void> {
    this.isFinished = true;
    await Promise.all([this.lookNow(), ...this.unfinished.values()]);
    if (this.failure) throw this.failure.error;
  }

  private async lookNow(): Promise<void> {
    const { waiting } = this;
    this.waiting = [];
    clearTimeout(this.timer);
    this.timer = undefined;
    const results = new Set(wholesOf([...withAllBelow(waiting.flatMap(({ dependencies }) => dependencies))]));
    this.allowance.spendOn(results);
    // The results are surveyed one at a time, so that memory does not grow with the graph.
    for (const result of results) await result.lookAgain();
    for (const run of waiting) await run.proceed();
  }
}
