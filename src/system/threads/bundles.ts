// In a parallel run of many cached recipes, each recipe has too few files to be worth a message to a worker. So the
// small jobs of several recipes go to a worker together.
import { IS_STANDALONE } from '../runtime.js';
import { bundleOf, type ThreadJob } from './job.js';
import { hasWorkers, runOnAnyThread, startWorker } from './pool.js';

/** Like all costs, this is a rough time in microseconds. */
const BUNDLE_COST = 2000;

let isBundling = false;

/** On Node, such a run would be nearly over before a worker had started. */
export function expectManySmallJobs(): void {
  if (IS_STANDALONE) startWorker();
  isBundling = IS_STANDALONE && hasWorkers();
}

interface Waiting<Input, Output> {
  readonly input: Input;
  resolve(output: Output): void;
  reject(error: unknown): void;
}

/** Runs one kind of job. The job must never throw, since that would fail the whole bundle. */
export class Bundler<Input, Output> {
  private readonly bundle: ThreadJob<string, Output[]>;
  private waiting: Waiting<Input, Output>[] = [];
  private cost = 0;

  constructor(private readonly job: ThreadJob<Input, Output>) {
    this.bundle = bundleOf(job);
  }

  run(input: Input, cost: number): Promise<Output> {
    if (!isBundling || cost >= BUNDLE_COST) return runOnAnyThread(this.job, input, cost);
    return new Promise((resolve, reject) => {
      if (this.waiting.push({ input, resolve, reject }) === 1) setImmediate(() => this.send());
      this.cost += cost;
      if (this.cost >= BUNDLE_COST) this.send();
    });
  }

  private send(): void {
    const { waiting, cost } = this;
    if (waiting.length === 0) return;
    this.waiting = [];
    this.cost = 0;
    const inputs = JSON.stringify(waiting.map(({ input }) => input));
    runOnAnyThread(this.bundle, inputs, cost).then(
      (outputs) => waiting.forEach(({ resolve }, index) => resolve(outputs[index]!)),
      (error: unknown) => waiting.forEach(({ reject }) => reject(error)),
    );
  }
}
