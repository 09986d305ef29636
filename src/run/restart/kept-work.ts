// What one run under `--watch` hands to the next: recipes that go on running or need not run again, and services.
import { Writes } from '../../cache/recipe/writes.js';
import type { JrError } from '../../diagnostics/error.js';
import { isStop, quietStop } from '../../diagnostics/stop.js';
import type { Recipe } from '../../model/justfile.js';
import { hasBody, isCached, reloadsItself, subsequentsOf } from '../../model/queries.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import type { FinishedRecipe } from '../cache/finished-recipe.js';
import type { RunGraph } from '../graph/graph.js';
import { type Keeper, Lifetimes } from '../lifetime/lifetimes.js';
import type { ChannelOpener } from '../output/channel.js';
import type { EarlierRuns, RunContext } from '../schedule/context.js';
import type { Gate } from '../schedule/gate.js';
import type { Task } from '../schedule/task.js';
import { isLastingService, type Restarts } from './restarts.js';

/** A task with a supervisor of its own, so that it can outlast its run. */
interface Work {
  readonly task: Task;
  readonly supervisor: Supervisor;
  readonly result: Promise<FinishedRecipe>;
  state: 'running' | 'succeeded' | 'failed';
  /** Whether the work comes from an earlier run, and the present run has not asked for it. */
  isCarried: boolean;
  /** Makes the run that last asked for the work stop waiting for it. */
  release?: (reason: JrError) => void;
}

export const RESTART = quietStop('a file has changed');

export class KeptWork implements EarlierRuns, Keeper {
  readonly writes = new Writes();
  private works: Work[] = [];
  private lifetimes: Lifetimes | undefined;
  private openChannel: ChannelOpener | undefined;
  private context!: RunContext;
  /** The recipes that are to be restarted. The set is undefined if everything is. */
  private restarted: ReadonlySet<Recipe> | undefined = new Set();
  /** The task keys that the present run has asked for, and the task keys that earlier runs asked for. */
  private readonly asked = new Set<string>();
  private readonly askedBefore = new Set<string>();
  /** The recipes that the present run calls with arguments that no earlier run gave them. */
  private readonly replaced = new Set<Recipe>();

  constructor(
    private readonly graph: RunGraph,
    private readonly restarts: Restarts,
  ) {}

  get isEmpty(): boolean {
    return this.works.length === 0 && (this.lifetimes?.serviceTasks ?? []).length === 0;
  }

  /** The evaluated modules of the present run, or undefined if no run has got as far as evaluating them. */
  get modules(): RunContext['modules'] | undefined {
    return (this.context as RunContext | undefined)?.modules;
  }

  async continueWith(own: RunContext, gate: Gate): ReturnType<EarlierRuns['continueWith']> {
    // All runs share one channel opener, so that a recipe keeps its colour.
    const context = (this.context = { ...own, openChannel: (this.openChannel ??= own.openChannel) });
    this.lifetimes ??= await Lifetimes.create({ ...context, graph: this.graph }, gate, this);
    this.lifetimes.beginRun(context, gate);
    if (this.restarted && !gate.supervisor.stopReason) this.restarted = new Set();
    for (const key of this.asked) this.askedBefore.add(key);
    this.asked.clear();
    this.replaced.clear();
    return { context, lifetimes: this.lifetimes };
  }

  get runningTasks(): Task[] {
    return this.works.filter(({ state }) => state === 'running').map(({ task }) => task);
  }

  keepsService({ recipe, key }: Task): boolean {
    const isReplaced = this.replaced.has(recipe) && !this.asked.has(key);
    return isLastingService(recipe) && this.restarted?.has(recipe) === false && !isReplaced;
  }

  isLeftRunning({ key, recipe }: Task): boolean {
    if (!reloadsItself(recipe) || !this.askedBefore.has(key)) return false;
    const inForeground = this.works.filter((work) => work.isCarried && work.state === 'running' && this.mayJoin(work));
    return [...inForeground.map(({ task }) => task), ...this.lifetimes!.serviceTasks].some((task) => task.key === key);
  }

  async provide(
    task: Task,
    gate: Gate,
    start: (supervisor: Supervisor) => Promise<FinishedRecipe>,
  ): Promise<FinishedRecipe> {
    // A run that has been stopped must not take back the work that it has handed to the next run.
    gate.supervisor.throwIfStopped();
    const { key, recipe } = task;
    const earlier = this.works.find((work) => work.isCarried && work.task.key === key && this.mayJoin(work));
    this.asked.add(key);
    if (earlier && !task.isService) return this.join(task, earlier, gate);

    if (!this.askedBefore.has(key)) this.replaced.add(recipe);
    const isInTheWay = (work: Work): boolean =>
      work.task.key === key || (work.task.recipe === recipe && this.replaced.has(recipe));
    const obstacles = this.works.filter((work) => work.isCarried && isInTheWay(work));
    if (obstacles.length > 0 || (task.isService && this.askedBefore.size > 0)) await this.stop(obstacles);
    if (task.isService) return start(gate.supervisor);

    const supervisor = gate.supervisor.child();
    const work: Work = { task, supervisor, result: start(supervisor), state: 'running', isCarried: false };
    work.result.then(
      () => (work.state = 'succeeded'),
      () => (work.state = 'failed'),
    );
    this.works.push(work);
    return this.waitFor(work);
  }

  /** Hands the work that goes on to the supervisor of the next run. All other work stops with the present run. */
  handOver(restarted: ReadonlySet<Recipe> | undefined, next: Supervisor): void {
    const staying = this.staying(restarted);
    for (const work of staying) {
      work.isCarried = true;
      next.adopt(work.supervisor);
      work.release?.(RESTART);
    }
    this.works = staying;
  }

  /**
   * Further files may change after `handOver`. This stops the work that they affect, and the services that were kept
   * for it.
   */
  async narrow(restarted: ReadonlySet<Recipe> | undefined): Promise<void> {
    const staying = new Set(this.staying(restarted));
    await this.stop(this.works.filter((work) => !staying.has(work)));
    await this.lifetimes?.drain();
  }

  /** After a run that has succeeded, stops the carried work that the run never asked for. */
  stopLeftOver(): Promise<void> {
    return this.stop(this.works.filter(({ isCarried, state }) => isCarried && state === 'running'));
  }

  private staying(restarted: ReadonlySet<Recipe> | undefined): Work[] {
    this.restarted = this.restarted && restarted && new Set([...this.restarted, ...restarted]);
    const { restarted: all, works } = this;
    if (!all) return [];
    const whole = works.filter((work) => !all.has(work.task.recipe) && this.mayJoin(work));
    const services = this.lifetimes?.serviceTasks.filter((task) => this.keepsService(task)) ?? [];
    // The dependencies of kept work are kept too, since they may have left processes in the background.
    const below = this.graph.below([...whole.map(({ task }) => task), ...services].map(({ recipe }) => recipe));
    // The next run would join a dependency of a service that reloads, so such work must go once it is out of date.
    const isRedone = (recipe: Recipe): boolean => all.has(recipe) && !this.restarts.preparing.has(recipe);
    const isBelow = ({ state, task: { recipe } }: Work): boolean =>
      state === 'succeeded' && below.has(recipe) && !isRedone(recipe);
    return works.filter((work) => whole.includes(work) || isBelow(work));
  }

  private mayJoin({ task, supervisor, state }: Work): boolean {
    const { recipe, progress } = task;
    if (supervisor.stopReason || this.restarts.beforeCleanUps.has(recipe) || this.restarted?.has(recipe)) return false;
    // A recipe with inputs is never joined, because the cache decides whether it runs again.
    if (state === 'succeeded') return hasBody(recipe) && !isCached(recipe) && !this.restarts.preparing.has(recipe);
    const isInBody = progress?.outcome === 'run' && progress.ended === undefined && progress.error === undefined;
    return state === 'running' && isInBody && subsequentsOf(recipe).length === 0;
  }

  private async join(task: Task, work: Work, gate: Gate): Promise<FinishedRecipe> {
    const { results, slots } = this.context;
    const isRunning = work.state === 'running';
    work.isCarried = false;
    task.stage = 'joined';
    task.priors ??= work.task.priors;
    task.subsequents = [];
    task.progress = isRunning ? work.task.progress : { outcome: 'skip', reason: 'its dependencies have not changed' };
    const waiting = this.waitFor(work);
    // The joined recipe takes one of the new run's slots, so that it counts for `--jobs`.
    if (isRunning && task.needsSlot) void slots.run(() => Promise.allSettled([waiting]));
    try {
      return await waiting;
    } catch (error) {
      if (isStop(error)) throw error;
      results.failed(task.recipe, error as JrError);
      gate.noteFailure();
      throw error;
    }
  }

  private waitFor(work: Work): Promise<FinishedRecipe> {
    return new Promise((resolve, reject) => {
      work.release = reject;
      work.result.then(resolve, reject);
    });
  }

  private async stop(works: readonly Work[]): Promise<void> {
    await Promise.all(works.map(({ supervisor }) => supervisor.stop(RESTART, 'all')));
    await Promise.allSettled(works.map(({ result }) => result));
    this.works = this.works.filter((work) => !works.includes(work));
    await this.lifetimes?.settle();
  }
}
