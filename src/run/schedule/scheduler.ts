// The one scheduler behind plain runs, `[parallel]`, `--parallel`, `--keep-going`, `--fail-fast` and `jr:finally`.
import { JrError } from '../../diagnostics/error.js';
import type { LiveModule } from '../../evaluate/evaluator.js';
import type { Config } from '../../model/config.js';
import type { Dependency, Module, Recipe } from '../../model/justfile.js';
import { attributeOf, hasAttribute } from '../../syntax/attribute-table.js';
import { interruption, onSignal } from '../../system/process/signals.js';
import { Supervisor } from '../../system/process/supervisor.js';
import type { Invocation } from '../invoke/arguments.js';
import { runBody } from '../execute/body.js';
import type { ChannelOpener } from '../output/channel.js';
import { confirm } from '../execute/confirm.js';
import { Job } from '../execute/job.js';
import type { Outcome, RunMemory } from '../execute/outcome.js';
import type { Ledger } from './ledger.js';
import type { Limiter } from './limiter.js';
import { invocationsOf } from '../invoke/parameters.js';

/** What a run shares with its clean-ups. */
export interface RunContext {
  readonly config: Config;
  readonly modules: ReadonlyMap<Module, LiveModule>;
  readonly openChannel: ChannelOpener;
  readonly ledger: Ledger;
  readonly memory: RunMemory;
  /** Limits how many recipe bodies run at once. */
  readonly slots: Limiter;
  /** Lets one confirmation be asked at a time. */
  readonly prompts: Limiter;
}

/** The invocations that have been started, so that each runs once. Recipes after `&&` get a fresh set. */
type Started = Map<string, Promise<Outcome>>;

function isStop(error: unknown): boolean {
  return !(error instanceof JrError) || error.kind === 'stopped';
}

function siblingFailed(): JrError {
  return new JrError('another recipe failed', { kind: 'stopped', silent: true });
}

export class Scheduler {
  private hasFailed = false;

  constructor(
    private readonly context: RunContext,
    private readonly supervisor: Supervisor,
  ) {}

  run(invocations: readonly Invocation[], areDependencies: boolean): Promise<Outcome[]> {
    return this.runAll(invocations, this.context.config.parallel, new Map(), areDependencies);
  }

  /** Waits for everything that it starts, and then fails with the first failure in the given order. */
  private async runAll(
    invocations: readonly Invocation[],
    atOnce: boolean,
    started: Started,
    areDependencies: boolean,
  ): Promise<Outcome[]> {
    const outcomes: Outcome[] = [];
    const errors: unknown[] = [];
    if (atOnce) {
      const results = await Promise.allSettled(
        invocations.map((invocation) => this.runOnce(invocation, started, areDependencies)),
      );
      for (const result of results)
        if (result.status === 'rejected') errors.push(result.reason);
        else outcomes.push(result.value);
    } else {
      for (const invocation of invocations) {
        await this.runOnce(invocation, started, areDependencies).then(
          (outcome) => outcomes.push(outcome),
          (error: unknown) => errors.push(error),
        );
        if (errors.length > 0 && (this.context.config.failure !== 'keep-going' || isStop(errors.at(-1)))) break;
      }
    }
    if (errors.length > 0) throw errors[0];
    return outcomes;
  }

  private runOnce(invocation: Invocation, started: Started, isDependency: boolean): Promise<Outcome> {
    const { parallel, failure } = this.context.config;
    const key = invocation.recipe.path + JSON.stringify(invocation.args);
    const earlier = started.get(key);
    const perform = (): Promise<Outcome> => this.perform(invocation, started, isDependency);
    // Under a bare `[parallel]`, just lets each dependant try a failed dependency again.
    const outcome = !earlier ? perform() : parallel || failure !== 'stop' ? earlier : earlier.catch(perform);
    started.set(key, outcome);
    return outcome;
  }

  private async perform(invocation: Invocation, started: Started, isDependency: boolean): Promise<Outcome> {
    const { config, modules, openChannel, prompts } = this.context;
    const { recipe } = invocation;
    this.throwIfHalted();
    const job = new Job(invocation, modules.get(recipe.module)!, this.supervisor, openChannel(recipe), isDependency);
    try {
      // This also unwinds the stack, so that a chain of dependencies may have any length.
      await this.stepOf(recipe, () => job.bind());
      const prompt = config.yes ? undefined : attributeOf(recipe.node, 'confirm');
      if (prompt) await prompts.run(() => this.stepOf(recipe, () => confirm(job, prompt)));
      return await this.withCleanUp(recipe, () => this.runJob(job, started));
    } finally {
      job.channel.close();
    }
  }

  private async runJob(job: Job, started: Started): Promise<Outcome> {
    const { config, ledger, memory, slots } = this.context;
    const { recipe } = job;
    const dependencies = config.noDependencies ? [] : recipe.dependencies;
    const subsequents = dependencies.slice(recipe.node.priorCount);
    let outcome: Outcome;
    try {
      const priors = await this.runDependencies(job, dependencies.slice(0, recipe.node.priorCount), started);
      outcome = await slots.run(() =>
        this.stepOf(recipe, () => runBody(job, priors, memory).finally(job.channel.close)),
      );
      ledger.succeeded(recipe);
    } catch (error) {
      ledger.gaveUp([recipe, ...subsequents.map((dependency) => dependency.recipe)]);
      throw error;
    }
    return { ...outcome, subsequents: await this.runDependencies(job, subsequents, new Map()) };
  }

  private async runDependencies(
    { recipe, headerEvaluator }: Job,
    dependencies: readonly Dependency[],
    started: Started,
  ): Promise<Outcome[]> {
    if (dependencies.length === 0) return [];
    const invocations: Invocation[][] = [];
    for (const dependency of dependencies)
      invocations.push(await this.stepOf(recipe, () => invocationsOf(dependency, headerEvaluator)));
    return this.runAll(
      invocations.flat(),
      this.context.config.parallel || hasAttribute(recipe.node, 'parallel'),
      started,
      true,
    );
  }

  /** Does a step whose failure is this recipe's own, and not that of a dependency. */
  private async stepOf<T>(recipe: Recipe, step: () => Promise<T>): Promise<T> {
    this.throwIfHalted();
    try {
      return await step();
    } catch (error) {
      if (isStop(error)) throw error;
      this.hasFailed = true;
      this.context.ledger.failed(recipe, error as JrError);
      if (this.context.config.failure === 'fail-fast') void this.supervisor.stop(siblingFailed(), 'running');
      throw error;
    }
  }

  private throwIfHalted(): void {
    const { parallel, failure } = this.context.config;
    const { caught } = this.supervisor;
    this.supervisor.throwIfStopped();
    if (!this.hasFailed) return;
    if (caught) throw interruption(caught);
    if (parallel && failure !== 'keep-going') throw siblingFailed();
  }

  /** The failure of `work` outranks that of a clean-up. */
  private async withCleanUp({ extensions: { cleanUps } }: Recipe, work: () => Promise<Outcome>): Promise<Outcome> {
    if (cleanUps.length === 0) return work();
    const release = this.supervisor.hold();
    const errors: unknown[] = [];
    const outcome = work();
    await outcome.catch((error: unknown) => errors.push(error));
    await this.supervisor.settled();
    for (const recipe of cleanUps) await this.cleanUp(recipe).catch((error: unknown) => errors.push(error));
    release();
    if (errors.length > 0) throw errors[0];
    return outcome;
  }

  /** A clean-up has a supervisor of its own, since the run's may have been stopped. Only a second signal stops this one. */
  private async cleanUp(recipe: Recipe): Promise<void> {
    const isAbandoned = (): boolean => this.supervisor.interrupts > 1;
    if (isAbandoned()) return;
    const supervisor = new Supervisor({ ...this.supervisor.options, marksProcesses: true });
    const stopListening = onSignal((signal) => {
      if (isAbandoned()) void supervisor.stop(interruption(signal), 'all');
      return true;
    });
    try {
      await new Scheduler(this.context, supervisor).run([{ recipe, args: recipe.parameters.map(() => []) }], true);
    } finally {
      await supervisor.close();
      stopListening();
    }
  }
}
