// Stops each service and runs each clean-up as soon as no recipe that is still to run needs what would be taken away.
import { isStop } from '../../diagnostics/stop.js';
import type { Recipe } from '../../model/justfile.js';
import { isService } from '../../model/queries.js';
import { keepSignalLog } from '../../system/process/signal-log.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import type { FinishedRecipe } from '../cache/finished-recipe.js';
import type { Job } from '../execute/job.js';
import type { Invocation } from '../invoke/arguments.js';
import { invocationWith } from '../invoke/parameters.js';
import type { Channel } from '../output/channel.js';
import { QuietChannel } from '../output/quiet.js';
import type { LifetimeHooks, RunContext } from '../schedule/context.js';
import { Gate } from '../schedule/gate.js';
import { Scheduler } from '../schedule/scheduler.js';
import type { Task, TaskRequest } from '../schedule/task.js';
import { CleanUps, type PendingCleanUp } from './clean-ups.js';
import { Forecast, type RemainingWork } from './forecast.js';
import type { Services } from './services.js';

/**
 * The services that some recipe of the run depends on. A dry run has none, since it only prints a service like any
 * recipe.
 */
function dependedOnServices({ config, graph }: RunContext): Set<Recipe> {
  if (config.dryRun) return new Set();
  const isDependedOn = (recipe: Recipe): boolean =>
    graph.dependantsOf(recipe).length + graph.cleanedUpBy(recipe).length > 0;
  return new Set([...graph.recipes].filter((recipe) => isService(recipe) && isDependedOn(recipe)));
}

/** Under `--watch`, lets tasks and services outlast the run that started them. */
export interface Keeper {
  readonly runningTasks: readonly Task[];
  keepsService(service: Task): boolean;
  isLeftRunning(task: Task): boolean;
  /** Lets the task take over the work that an earlier run has left, or else calls `start`. */
  provide(task: Task, gate: Gate, start: (supervisor: Supervisor) => Promise<FinishedRecipe>): Promise<FinishedRecipe>;
}

export class Lifetimes implements LifetimeHooks {
  private readonly cleanUps: CleanUps;
  private services: Services | undefined;
  /** The tasks that were asked for by the run, and by each clean-up that is under way. */
  private readonly roots = new Set<readonly Task[]>();
  /** The tasks that are past `[confirm]`, and whose clean-ups have not been queued yet. */
  private readonly begun = new Set<Task>();
  /** The clean-ups that a task is waiting for. If such a clean-up fails, its task fails too. */
  private readonly awaited = new Set<PendingCleanUp>();
  private releaseSignals: (() => void) | undefined;

  private constructor(
    private context: RunContext,
    private gate: Gate,
    private readonly serviceRecipes: ReadonlySet<Recipe>,
    private readonly keeper: Keeper | undefined,
  ) {
    this.cleanUps = new CleanUps(
      () => this.gate.supervisor,
      (recipe, supervisor) =>
        new Scheduler(this.context, new Gate(context.policy, supervisor), this).run([invocationWith(recipe, [])], true),
    );
  }

  static async create(context: RunContext, gate: Gate, keeper?: Keeper): Promise<Lifetimes> {
    const lifetimes = new Lifetimes(context, gate, dependedOnServices(context), keeper);
    if (lifetimes.serviceRecipes.size === 0) return lifetimes;
    const { Services } = await import('./services.js');
    lifetimes.services = new Services(context, gate, {
      remainingWork: () => lifetimes.remainingWork(),
      ended: (task, hasRun) => void (hasRun ? lifetimes.queue(task) : lifetimes.begun.delete(task)),
      isKept: (task) => keeper?.keepsService(task) ?? false,
      lost: () => void (lifetimes.roots.size === 0 && lifetimes.settle()),
    });
    return lifetimes;
  }

  /** Begins the next run under `--watch`, in which a service that has failed gets another try. */
  beginRun(context: RunContext, gate: Gate): void {
    this.context = context;
    this.gate = gate;
    this.services?.beginRun(context, gate);
  }

  get serviceTasks(): Task[] {
    return this.services?.running ?? [];
  }

  /** A service that the command line names runs in the foreground, unless another named recipe may depend on it. */
  runsAsService({ recipe }: Invocation, isDependency: boolean): boolean {
    return this.serviceRecipes.has(recipe) && (isDependency || this.context.config.parallel);
  }

  async aroundRun(tasks: readonly Task[], work: () => Promise<unknown>): Promise<void> {
    this.roots.add(tasks);
    try {
      await work();
    } finally {
      this.roots.delete(tasks);
      await this.settle();
    }
  }

  isLeftRunning(task: Task, gate: Gate): boolean {
    return gate === this.gate && (this.keeper?.isLeftRunning(task) ?? false);
  }

  aroundTask(
    request: TaskRequest,
    gate: Gate,
    work: (supervisor: Supervisor) => Promise<FinishedRecipe>,
  ): Promise<FinishedRecipe> {
    const start = (supervisor: Supervisor): Promise<FinishedRecipe> => this.runTask(request, gate, supervisor, work);
    // A clean-up has a gate of its own, and is never kept for the next run.
    return this.keeper && gate === this.gate ? this.keeper.provide(request.task, gate, start) : start(gate.supervisor);
  }

  /** If both `work` and a clean-up fail, the task fails with the error of `work`. */
  private async runTask(
    request: TaskRequest,
    gate: Gate,
    supervisor: Supervisor,
    work: (supervisor: Supervisor) => Promise<FinishedRecipe>,
  ): Promise<FinishedRecipe> {
    const { task } = request;
    // The stage is reset, since a task that is being tried again has ended once already.
    task.stage = 'waiting';
    const isProvided = task.isService || this.services?.canJoin(task);
    const working = isProvided ? this.services!.provide(request, gate, work) : work(supervisor);
    await Promise.allSettled([working]);
    task.stage = 'ended';
    const entries = this.services?.isRunning(task) ? [] : this.queue(task);
    for (const entry of entries) this.awaited.add(entry);
    await this.settle();
    // Another task may have started these clean-ups, so `settle` need not have waited for them.
    for (const { running } of entries) await running;
    for (const entry of entries) this.awaited.delete(entry);
    const finished = await working;
    const failed = entries.find(({ failure }) => failure !== undefined);
    if (failed) throw failed.failure;
    return finished;
  }

  begin(task: Task): void {
    if (!isService(task.recipe) && task.recipe.extensions.cleanUps.length === 0) return;
    this.begun.add(task);
    // The log tells whether a SIGHUP has reached the recipes too.
    keepSignalLog();
    this.releaseSignals ??= this.gate.supervisor.hold();
  }

  async settle(): Promise<void> {
    do await this.services?.stopUnneeded();
    while (await this.runDueCleanUps());
    if (this.begun.size > 0 || this.cleanUps.pending.length > 0) return;
    this.releaseSignals?.();
    this.releaseSignals = undefined;
  }

  defer(service: Task, start: () => Promise<unknown>): boolean {
    return this.services!.defer(service, start);
  }

  starterFor(task: Task): (() => Promise<void>) | undefined {
    return this.services?.deferredStarts.starterFor(task, () => this.newForecast());
  }

  /** Also waits for the clean-ups that are under way. A clean-up must not call this, since it would wait for itself. */
  async drain(): Promise<void> {
    await this.settle();
    await this.cleanUps.ended();
  }

  channelOfService(task: Task, usual: Channel): Channel {
    const hasFailed = (): boolean => task.progress?.error !== undefined && !isStop(task.progress.error);
    return task.recipe.extensions.service!.isQuiet ? new QuietChannel(usual, hasFailed) : usual;
  }

  startService(task: Task, job: Job, priors: readonly FinishedRecipe[]): Promise<FinishedRecipe> {
    return this.services!.start(task, job, priors);
  }

  throwIfServiceLost(task: Task): void {
    this.services?.throwIfLost(task);
  }

  private queue(task: Task): PendingCleanUp[] {
    if (!this.begun.delete(task) || task.recipe.extensions.cleanUps.length === 0) return [];
    return this.cleanUps.queue(task, this.newForecast());
  }

  private newForecast(): Forecast {
    return new Forecast(this.context.graph);
  }

  private remainingWork(): RemainingWork {
    const forecast = this.newForecast();
    const running = this.serviceTasks;
    const tasks = [...[...this.roots].flat(), ...(this.keeper?.runningTasks ?? [])];
    const cleanUps = [...this.cleanUps.pending, ...running.flatMap(({ recipe }) => recipe.extensions.cleanUps)];
    const roots = [...tasks, ...cleanUps.map((recipe) => forecast.cleanUp(recipe))];
    return {
      forecast,
      *upcoming() {
        yield* running;
        yield* forecast.upcoming(roots);
      },
    };
  }

  /** Returns whether any clean-up was due. */
  private async runDueCleanUps(): Promise<boolean> {
    if (this.cleanUps.queued.length === 0) return false;
    // A service's start may be waiting for this call, so a clean-up that needs the service has to be left for later.
    const due = this.cleanUps.due(this.remainingWork()).filter(({ cleanUp }) => !this.services?.isStartingFor(cleanUp));
    await this.cleanUps.runAll(due, (entry) => {
      if (!this.awaited.has(entry)) this.gate.noteStrayFailure(entry.failure);
    });
    return due.length > 0;
  }
}
