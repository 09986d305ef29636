// What the scheduler is given, and the hooks by which services, clean-ups and `--watch` take part in a run.
import type { Writes } from '../../cache/recipe/writes.js';
import type { LiveModule } from '../../evaluate/evaluator.js';
import type { Config } from '../../model/config.js';
import type { Module } from '../../model/justfile.js';
import type { Limiter } from '../../system/limiter.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import type { FinishedRecipe } from '../cache/finished-recipe.js';
import type { Job } from '../execute/job.js';
import type { RunGraph } from '../graph/graph.js';
import type { Labels } from '../graph/labels.js';
import type { Invocation } from '../invoke/arguments.js';
import type { Channel, ChannelOpener } from '../output/channel.js';
import type { BodyContext } from './body.js';
import type { FailurePolicy } from './failure-policy.js';
import type { Gate } from './gate.js';
import type { Results } from './results.js';
import type { Task, TaskRequest } from './task.js';

/** What a run shares with its clean-ups. */
export interface RunContext extends BodyContext {
  readonly graph: RunGraph;
  readonly config: Config;
  readonly policy: FailurePolicy;
  readonly modules: ReadonlyMap<Module, LiveModule>;
  readonly labels: Labels;
  readonly openChannel: ChannelOpener;
  readonly results: Results;
  /** Limits how many recipe bodies run at once. */
  readonly slots: Limiter;
  /** Lets one confirmation be asked at a time. */
  readonly prompts: Limiter;
}

/** What clean-ups and services add to a run. A run without them has no hooks. */
export interface LifetimeHooks {
  runsAsService(invocation: Invocation, isDependency: boolean): boolean;
  /** Does the work of a whole run or clean-up, and then stops the services and runs the clean-ups that are left. */
  aroundRun(tasks: readonly Task[], work: () => Promise<unknown>): Promise<void>;
  /** Whether the task is a service that reloads by itself, and that an earlier run under `--watch` has left running. */
  isLeftRunning(task: Task, gate: Gate): boolean;
  /**
   * Does the work of a task under the right supervisor, and then stops the services and runs the clean-ups that are
   * due.
   */
  aroundTask(
    request: TaskRequest,
    gate: Gate,
    work: (supervisor: Supervisor) => Promise<FinishedRecipe>,
  ): Promise<FinishedRecipe>;
  /** Notes that from now on the task's clean-ups must run, however the task ends. */
  begin(task: Task): void;
  /** Stops the services and runs the clean-ups that are due, now that a task has changed its stage. */
  settle(): Promise<void>;
  /** Returns whether the service's start is deferred. If so, `start` is called once a recipe needs the service. */
  defer(service: Task, start: () => Promise<unknown>): boolean;
  /** Returns a function that starts the deferred services which the task needs, or undefined if there are none. */
  starterFor(task: Task): (() => Promise<void>) | undefined;
  /** The channel for a service that runs in the background. */
  channelOfService(task: Task, usual: Channel): Channel;
  /** Starts the body of a service, and returns once it is ready. */
  startService(task: Task, job: Job, priors: readonly FinishedRecipe[]): Promise<FinishedRecipe>;
  throwIfServiceLost(task: Task): void;
}

/** What a report is made from, once the run has ended. */
export type RunSummary = Pick<RunContext, 'graph' | 'labels' | 'results'>;

/** Under `--watch`, what the runs before this one have left for it. */
export interface EarlierRuns {
  readonly writes: Writes;
  continueWith(context: RunContext, gate: Gate): Promise<{ context: RunContext; lifetimes: LifetimeHooks }>;
}
