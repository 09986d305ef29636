// The services of a run: each is started once, shared by its dependants, and stopped after the last of them.
import type { JrError } from '../../diagnostics/error.js';
import { isStop, quietStop } from '../../diagnostics/stop.js';
import type { Recipe } from '../../model/justfile.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import type { FinishedRecipe } from '../cache/finished-recipe.js';
import type { Job } from '../execute/job.js';
import { decide } from '../execute/progress.js';
import { finishedWithoutCache, runBody } from '../schedule/body.js';
import type { RunContext } from '../schedule/context.js';
import type { Gate } from '../schedule/gate.js';
import { Task, type TaskRequest } from '../schedule/task.js';
import { DeferredStarts } from './deferred-starts.js';
import type { RemainingWork, Step } from './forecast.js';
import { earlyEnd, ServiceProcess } from './service-process.js';
import { type EndingState, isEnding, isStarting, outlastsItsTask, type ServiceState } from './service-state.js';
import { usersIfDeferred } from './service-users.js';
import { unneededAmong } from './unneeded-services.js';

/** What the services need from `Lifetimes`. */
export interface ServiceHooks {
  remainingWork(): RemainingWork;
  /** This is called once a service's processes have gone, or once it is clear that the service will not be started. */
  ended(task: Task, hasRun: boolean): void;
  /** Whether the service stays up for the next run under `--watch`. */
  isKept(task: Task): boolean;
  /** This is called after `ended` if the service ended though jr had not stopped it. */
  lost(): void;
}

interface Instance {
  /** The task that started the service. */
  readonly task: Task;
  readonly process: ServiceProcess;
  /** Settles when the service is ready and the recipes after its `&&` have run, or when its start is deferred. */
  readonly started: Promise<FinishedRecipe>;
  state: ServiceState;
  /** How many tasks are waiting for the service to start, or to end if the command line names it. */
  waiters: number;
}

export class Services {
  readonly deferredStarts = new DeferredStarts();
  /** The services by their task's key, from when a service is asked for until its processes have gone. */
  private readonly instances = new Map<string, Instance>();
  /** Why each service failed to start or ended early, by its task's key. Only a clean-up tries such a service again. */
  private readonly failures = new Map<string, unknown>();
  /** The services that ended while they were still needed. */
  private readonly lost = new Map<Step, unknown>();

  constructor(
    private context: RunContext,
    private gate: Gate,
    private readonly hooks: ServiceHooks,
  ) {}

  beginRun(context: RunContext, gate: Gate): void {
    this.context = context;
    this.gate = gate;
    this.failures.clear();
    this.lost.clear();
    this.deferredStarts.clear();
  }

  /** The tasks of the services that have become ready or were deferred, and whose processes have not gone. */
  get running(): Task[] {
    return [...this.instances.values()].filter(({ state }) => outlastsItsTask(state)).map(({ task }) => task);
  }

  isRunning(task: Task): boolean {
    return this.running.includes(task);
  }

  isStartingFor(dependant: Recipe): boolean {
    const starting = [...this.instances.values()].filter(({ state }) => isStarting(state));
    return starting.some(({ task }) => this.context.graph.whole.reachableFrom([dependant]).has(task.recipe));
  }

  /** Whether another task has started this task's service, and the service is not being stopped. */
  canJoin({ key }: Task): boolean {
    const instance = this.instances.get(key);
    return instance !== undefined && !isEnding(instance.state) && !instance.process.wasSignalled;
  }

  /**
   * Waits until the service is ready or, if the command line names it, until it ends. `work` starts the service if no
   * other task has.
   */
  async provide(
    { task, isDependency }: TaskRequest,
    gate: Gate,
    work: (supervisor: Supervisor) => Promise<FinishedRecipe>,
  ): Promise<FinishedRecipe> {
    let instance = this.instances.get(task.key);
    // After Ctrl-C a service is probably about to end, so a clean-up that needs the service starts it anew.
    if (instance && (isEnding(instance.state) || (instance.process.wasSignalled && !isStarting(instance.state)))) {
      await this.end(instance);
      instance = this.instances.get(task.key);
    }
    if (instance) {
      task.stage = 'joined';
      task.priors = [...(task.priors ?? []), instance.task];
    } else {
      if (gate === this.gate && this.failures.has(task.key)) throw this.failures.get(task.key);
      instance = this.launch(task, gate, work);
      instance.process.supervisor.isInBackground = isDependency;
    }
    instance.waiters++;
    try {
      const finished = await instance.started;
      if (!isDependency && !instance.process.isReused) await this.untilEnded(instance, gate);
      return finished;
    } finally {
      instance.waiters--;
    }
  }

  defer(task: Task, start: () => Promise<unknown>): boolean {
    const users = usersIfDeferred(task.recipe, this.context.graph.whole);
    if (!users) return false;
    const instance = this.instances.get(task.key)!;
    instance.state = { kind: 'deferred' };
    decide(task.job!.progress, 'skip', 'no recipe that needs it has to run');
    this.deferredStarts.add(task, users, () => this.startLate(instance, start));
    return true;
  }

  async start(task: Task, job: Job, priors: readonly FinishedRecipe[]): Promise<FinishedRecipe> {
    const instance = this.instances.get(task.key)!;
    const { context } = this;
    const { memory, planner } = context;
    instance.state = { kind: 'starting', wasDeferred: outlastsItsTask(instance.state) };
    if (planner) {
      instance.state = { kind: 'ready' };
      return planner.plan(job, priors, memory);
    }
    await instance.process.start(job, () => runBody(job, priors, context));
    instance.state = { kind: 'ready' };
    job.progress.ready = process.uptime();
    void instance.process.exited.then((error) => this.onExit(instance, error));
    return finishedWithoutCache(job, priors, memory);
  }

  /** A service keeps the services that it depends on, so services stop in the reverse order of their starts. */
  async stopUnneeded(): Promise<void> {
    for (let unneeded = this.unneeded(); unneeded.length > 0; unneeded = this.unneeded())
      await Promise.all(unneeded.map((instance) => this.end(instance)));
  }

  throwIfLost(dependant: Task): void {
    const loss = this.lossBelow(dependant);
    if (loss) throw loss;
  }

  /** The error of the first service to be lost, among the services that `dependant` needs. */
  private lossBelow(dependant: Task): unknown {
    if (this.lost.size === 0) return undefined;
    const dependencies = new Set(this.hooks.remainingWork().forecast.transitiveDependencies(dependant));
    for (const [service, error] of this.lost) if (dependencies.has(service)) return error;
    return undefined;
  }

  private launch(task: Task, gate: Gate, work: (supervisor: Supervisor) => Promise<FinishedRecipe>): Instance {
    const process = new ServiceProcess(gate.supervisor);
    const start = async (): Promise<FinishedRecipe> => {
      try {
        return await work(process.supervisor);
      } catch (error) {
        this.failures.set(task.key, error);
        if (!outlastsItsTask(instance.state)) {
          const stopped = process.stop().then(() => void this.instances.delete(task.key));
          instance.state = { kind: 'failed', stopped, wasDeferred: false };
          await stopped;
          if (process.isReused) this.hooks.ended(task, false);
        }
        throw error;
      } finally {
        this.noteStarted(instance);
      }
    };
    const state = { kind: 'preparing', wasDeferred: false } as const;
    const instance: Instance = { task, process, started: Promise.resolve().then(start), state, waiters: 0 };
    this.instances.set(task.key, instance);
    return instance;
  }

  private async startLate(instance: Instance, start: () => Promise<unknown>): Promise<void> {
    const { task } = instance;
    task.job!.progress.outcome = undefined;
    instance.state = { kind: 'preparing', wasDeferred: true };
    instance.waiters++;
    try {
      await start();
      this.deferredStarts.remove(task);
    } catch (error) {
      this.failures.set(task.key, error);
      task.job!.channel.close(error);
      await this.end(instance, 'failed');
      throw error;
    } finally {
      task.stage = 'ended';
      this.noteStarted(instance);
      instance.waiters--;
    }
  }

  private noteStarted(instance: Instance): void {
    if (instance.state.kind === 'ready') instance.state = { kind: 'serving' };
  }

  private async untilEnded(instance: Instance, gate: Gate): Promise<void> {
    const { process } = instance;
    await gate.supervisor.unlessStopped(Promise.race([process.exited, process.signalled]));
    // After a signal, a named service is stopped after its dependants, like any other service.
    if (process.interruption) throw process.interruption;
    await this.end(instance);
    if (this.lost.has(instance.task)) throw this.lost.get(instance.task);
  }

  private isKept({ task, process, state }: Instance): boolean {
    const hasFailed = this.failures.has(task.key) || task.progress?.error !== undefined;
    const isUp = state.kind === 'ready' || state.kind === 'serving';
    return isUp && !process.wasSignalled && !hasFailed && this.hooks.isKept(task);
  }

  private unneeded(): Instance[] {
    const instances = [...this.instances.values()];
    const idle = instances
      .filter((instance) => instance.waiters === 0 && !this.isKept(instance))
      .map(({ task }) => task);
    const unneeded = idle.length === 0 ? [] : unneededAmong(idle, this.hooks.remainingWork(), this.running);
    return instances.filter(({ task, state }) => isEnding(state) || unneeded.includes(task));
  }

  private end(instance: Instance, kind: EndingState['kind'] = 'stopping'): Promise<void> {
    const { task, process, state } = instance;
    if (isEnding(state)) return state.stopped;
    // A reused server is left running, so the clean-ups that would take it down do not run.
    const hasRun = state.kind !== 'preparing' && state.kind !== 'deferred' && !process.isReused;
    const stopped = process.stop().then(() => {
      task.job!.channel.close();
      this.instances.delete(task.key);
      if (!this.failures.has(task.key)) this.deferredStarts.remove(task);
      this.hooks.ended(task, hasRun);
    });
    // Only a deferred start fails here. `launch` deals with the failure of any other start.
    instance.state = kind === 'failed' ? { kind, stopped, wasDeferred: true } : { kind, stopped };
    return stopped;
  }

  private onExit(instance: Instance, error: unknown): void {
    if (isEnding(instance.state)) return;
    const { task, process } = instance;
    const isNeeded =
      this.isKept(instance) || unneededAmong([task], this.hooks.remainingWork(), this.running).length === 0;
    const cause = process.interruption ?? this.lossBelow(task);
    if (error !== undefined || isNeeded) {
      if (cause) this.lose(task, cause);
      else this.fail(task, earlyEnd(task.recipe, 'while it was still needed', error));
    }
    void this.end(instance, this.lost.has(task) ? 'lost' : 'stopping').then(() => this.hooks.lost());
  }

  private lose(service: Task, error: unknown): void {
    this.lost.set(service, error);
    this.failures.set(service.key, error);
    service.job!.channel.close(error);
  }

  /** Marks a service as lost because it has failed, and stops its dependants that are running. */
  private fail(service: Task, error: unknown): void {
    service.job!.progress.error = error;
    this.lose(service, error);
    if (!isStop(error)) this.context.results.failed(service.recipe, error as JrError);
    this.gate.noteStrayFailure(error);
    for (const step of this.hooks.remainingWork().upcoming()) {
      if (!(step instanceof Task) || (step.stage !== 'body' && !this.isRunning(step))) continue;
      if (this.lossBelow(step)) step.job!.stop(quietStop('a service that it needs has ended'));
    }
  }
}
