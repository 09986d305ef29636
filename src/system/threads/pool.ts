// Shares work on many files between the main thread and worker threads. The main thread takes jobs too, so nothing
// waits for a worker to start, and all gets done where none can.
import { osModule } from '../builtin.js';
import { tuneForBusyCores } from '../engine-tuning.js';
import { atExit } from '../exit.js';
import { orUndefined } from '../os-error.js';
import { IS_STANDALONE } from '../runtime.js';
import { type Answer, claim, errorOf, STATE, type ThreadJob } from './job.js';
import { startThread, type Thread } from './thread.js';

/** A job's cost is roughly the microseconds that it takes. One below this is not worth passing on. */
const LEAST_SHARED_COST = 300;
/** A worker is started for each time that a run has this much work, which is about what starting one takes. */
const COST_FOR_EACH_WORKER = IS_STANDALONE ? 10_000 : 60_000;
/** Each has a heap of its own, and beyond these the main thread cannot keep them busy. */
const MOST_WORKERS = 3;
const EXIT_WAIT_MS = 2000;

interface Task {
  readonly job: ThreadJob<unknown, unknown>;
  readonly input: unknown;
  resolve(output: unknown): void;
  reject(error: unknown): void;
  offer?: { readonly thread: Thread; readonly state: Int32Array };
}

class Pool {
  /** The tasks that the main thread has not started, and that no worker has answered, by id. */
  private readonly tasks = new Map<number, Task>();
  private threads: Thread[] = [];
  private cores: number | undefined;
  private hasFailed = false;
  private totalCost = 0;
  private nextId = 0;
  private isWorking = false;

  constructor() {
    atExit(() => this.withdraw());
  }

  get hasWorkers(): boolean {
    return this.threads.length > 0;
  }

  add(task: Task, cost: number): void {
    const id = this.nextId++;
    this.tasks.set(id, task);
    this.totalCost += cost;
    if (this.hasWorkers) this.offer(id, task);
    // A worker is of no use while the main thread has nothing else to do.
    if (this.isWorking && this.totalCost >= COST_FOR_EACH_WORKER * (this.threads.length + 1)) this.addThread();
    if (!this.isWorking) void this.work();
  }

  addThread(): void {
    this.cores ??= osModule().availableParallelism();
    if (this.hasFailed || this.threads.length >= Math.min(this.cores - 1, MOST_WORKERS)) return;
    const onFailure = (error: Error): void => this.lose(thread!, error);
    const thread = orUndefined(() => startThread((answer) => this.settle(answer), onFailure));
    this.hasFailed = !thread;
    if (!thread) return;
    this.threads.push(thread);
    thread.unref();
    for (const [id, task] of this.tasks) if (!task.offer) this.offer(id, task);
  }

  private offer(id: number, task: Task): void {
    const thread = this.threads[id % this.threads.length]!;
    task.offer = { thread, state: new Int32Array(new SharedArrayBuffer(4)) };
    thread.postMessage({ id, name: task.job.name, input: task.input, state: task.offer.state });
    thread.ref();
  }

  /** Does one job in each turn of the event loop, so that answers, signals and other recipes come between. */
  private async work(): Promise<void> {
    this.isWorking = true;
    for (;;) {
      await new Promise(setImmediate);
      const task = this.claimNext();
      if (!task) break;
      try {
        task.resolve(await task.job.run(task.input));
      } catch (error) {
        task.reject(error);
      }
    }
    this.isWorking = false;
  }

  private claimNext(): Task | undefined {
    for (const [id, { offer }] of this.tasks) if (!offer || claim(offer.state)) return this.remove(id);
    return undefined;
  }

  private remove(id: number): Task {
    const task = this.tasks.get(id)!;
    this.tasks.delete(id);
    if (this.tasks.size > 0) return task;
    for (const thread of this.threads) thread.unref();
    tuneForBusyCores(false);
    return task;
  }

  private settle({ id, output, failure }: Answer): void {
    if (!this.tasks.has(id)) return;
    tuneForBusyCores(this.threads.length + 1 === this.cores);
    const task = this.remove(id);
    if (failure) task.reject(errorOf(failure));
    else task.resolve(output);
  }

  /** The jobs that a failed worker had not started are left for the main thread. */
  private lose(thread: Thread, error: Error): void {
    this.threads = this.threads.filter((each) => each !== thread);
    this.hasFailed = true;
    for (const [id, { offer }] of this.tasks)
      if (offer?.thread === thread && Atomics.load(offer.state, 0) !== STATE.queued) this.remove(id).reject(error);
  }

  /** Keeps workers from starting any more jobs, and waits for those that must not be cut short. */
  private withdraw(): void {
    const started = [...this.tasks.values()].filter(({ offer }) => offer && !claim(offer.state));
    for (const { job, offer } of started)
      if (job.mustFinish) Atomics.wait(offer!.state, 0, STATE.running, EXIT_WAIT_MS);
  }
}

let pool: Pool | undefined;

export function hasWorkers(): boolean {
  return pool?.hasWorkers ?? false;
}

/** Starts a worker before there is a job for it. */
export function startWorker(): void {
  if (!hasWorkers()) (pool ??= new Pool()).addThread();
}

/** Runs the job on whichever thread is free first. `cost` is roughly the microseconds that it will take. */
export async function runOnAnyThread<Input, Output>(
  job: ThreadJob<Input, Output>,
  input: Input,
  cost: number,
): Promise<Output> {
  if (cost < LEAST_SHARED_COST) return job.run(input);
  return new Promise((resolve, reject) => (pool ??= new Pool()).add({ job, input, resolve, reject }, cost));
}
