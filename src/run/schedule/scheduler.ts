// The one scheduler behind plain runs, `[parallel]`, `--parallel`, clean-ups and services.
import type { JrError } from '../../diagnostics/error.js';
import { isStop } from '../../diagnostics/stop.js';
import type { Dependency } from '../../model/justfile.js';
import { attributeOf } from '../../syntax/attribute-table.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import type { FinishedRecipe } from '../cache/finished-recipe.js';
import { confirm } from '../execute/confirm.js';
import { Job } from '../execute/job.js';
import type { Invocation } from '../invoke/arguments.js';
import { invocationsOf } from '../invoke/parameters.js';
import { DIRECT_CHANNEL } from '../output/channel.js';
import { finishedWithoutCache, runBody, skipBody } from './body.js';
import type { LifetimeHooks, RunContext } from './context.js';
import type { Gate } from './gate.js';
import { type Task, type TaskRequest, TaskSet } from './task.js';

export class Scheduler {
  constructor(
    private readonly context: RunContext,
    private readonly gate: Gate,
    private readonly lifetimes: LifetimeHooks | undefined,
  ) {}

  async run(invocations: readonly Invocation[], areDependencies: boolean): Promise<void> {
    const requests = this.request(invocations, new TaskSet(), areDependencies);
    for (const { task } of requests) this.context.results.roots.push(task);
    const work = (): Promise<unknown> => this.runAll(requests, this.context.graph.runsAtOnce(undefined));
    if (this.lifetimes) await this.lifetimes.aroundRun(tasksOf(requests), work);
    else await work();
    this.gate.throwStrayFailure();
  }

  private request(invocations: readonly Invocation[], set: TaskSet, isDependency: boolean): TaskRequest[] {
    return invocations.map((invocation) => {
      const isService = this.lifetimes?.runsAsService(invocation, isDependency) ?? false;
      return { task: set.taskFor(invocation, isService), invocation, isDependency };
    });
  }

  /** Waits for every task that it has started, and then fails with the first failure in the order of `requests`. */
  private async runAll(requests: readonly TaskRequest[], atOnce: boolean): Promise<FinishedRecipe[]> {
    const results = atOnce
      ? await Promise.allSettled(requests.map((request) => this.runOnce(request)))
      : await this.runInTurn(requests);
    return results.map((result) => {
      if (result.status === 'rejected') throw result.reason;
      return result.value;
    });
  }

  private async runInTurn(requests: readonly TaskRequest[]): Promise<PromiseSettledResult<FinishedRecipe>[]> {
    const results: PromiseSettledResult<FinishedRecipe>[] = [];
    for (const request of requests) {
      try {
        results.push({ status: 'fulfilled', value: await this.runOnce(request) });
      } catch (reason) {
        results.push({ status: 'rejected', reason });
        if (!this.context.policy.keepsGoing || isStop(reason)) break;
      }
    }
    return results;
  }

  private runOnce(request: TaskRequest): Promise<FinishedRecipe> {
    const { task } = request;
    if (!task.result) task.result = this.start(request);
    else if (this.context.policy.retriesDependencies) task.result = task.result.catch(() => this.start(request));
    return task.result;
  }

  private start(request: TaskRequest): Promise<FinishedRecipe> {
    const { lifetimes, gate } = this;
    if (!lifetimes) return this.runTask(request, gate.supervisor);
    const start = (): Promise<FinishedRecipe> =>
      lifetimes.aroundTask(request, gate, (supervisor) => this.runTask(request, supervisor));
    return lifetimes.isLeftRunning(request.task, gate) ? this.rebuildBelow(request, start) : start();
  }

  /** Runs the dependencies of a service that is up already. If one fails, the service is not touched. */
  private async rebuildBelow(
    { task, invocation, isDependency }: TaskRequest,
    join: () => Promise<FinishedRecipe>,
  ): Promise<FinishedRecipe> {
    const { graph, modules, memory } = this.context;
    const job = new Job(
      invocation,
      modules.get(task.recipe.module)!,
      this.gate.supervisor,
      DIRECT_CHANNEL,
      isDependency,
    );
    let priors: FinishedRecipe[];
    try {
      await this.attempt(job, () => job.bind());
      priors = await this.runDependencies(task, job, 'priors', graph.priorsOf(task.recipe));
    } catch (error) {
      task.stage = 'ended';
      throw error;
    }
    const { subsequents } = await join();
    return { ...(await finishedWithoutCache(job, priors, memory)), subsequents };
  }

  private async runTask(
    { task, invocation, isDependency }: TaskRequest,
    supervisor: Supervisor,
  ): Promise<FinishedRecipe> {
    const { config, modules, labels, openChannel, prompts } = this.context;
    const { recipe } = task;
    this.gate.throwIfClosed();
    const label = labels.of(invocation);
    const usual = openChannel(label, recipe.node.name);
    const channel = task.isService && isDependency ? this.lifetimes!.channelOfService(task, usual) : usual;
    const job = new Job(invocation, modules.get(recipe.module)!, supervisor, channel, isDependency, label);
    task.job = job;
    task.progress = job.progress;
    try {
      // This `await` also unwinds the stack, so that a chain of dependencies may have any length.
      await this.attempt(job, () => job.bind());
      const prompt = config.yes ? undefined : attributeOf(recipe.node, 'confirm');
      if (prompt) await prompts.run(() => this.attempt(job, () => confirm(job, prompt)));
      this.lifetimes?.begin(task);
      return await this.runStages(task, job);
    } catch (error) {
      job.channel.close(error);
      throw error;
    }
  }

  private async runStages(task: Task, job: Job): Promise<FinishedRecipe> {
    const { graph, memory } = this.context;
    const { recipe } = task;
    const priors = await this.runDependencies(task, job, 'priors', graph.priorsOf(recipe));
    const runRest = async (): Promise<FinishedRecipe> => {
      const finished = await this.runOwnBody(task, job, priors);
      const subsequents = await this.runDependencies(task, job, 'subsequents', graph.subsequentsOf(recipe));
      return { ...finished, subsequents };
    };
    const isDeferred = task.isService && this.lifetimes!.defer(task, runRest);
    return isDeferred ? finishedWithoutCache(job, priors, memory) : runRest();
  }

  private async runDependencies(
    task: Task,
    job: Job,
    stage: 'priors' | 'subsequents',
    dependencies: readonly Dependency[],
  ): Promise<FinishedRecipe[]> {
    task.stage = stage;
    if (dependencies.length === 0) return [];
    const invocations: Invocation[][] = [];
    for (const dependency of dependencies)
      invocations.push(await this.attempt(job, () => invocationsOf(dependency, job.invocation, job.headerEvaluator)));
    const requests = this.request(invocations.flat(), stage === 'priors' ? task.set : new TaskSet(), true);
    task[stage] = tasksOf(requests);
    if (this.lifetimes) await this.lifetimes.settle();
    return this.runAll(requests, this.context.graph.runsAtOnce(task.recipe));
  }

  private async runOwnBody(task: Task, job: Job, priors: readonly FinishedRecipe[]): Promise<FinishedRecipe> {
    const { context } = this;
    task.stage = 'body';
    const startServices = this.lifetimes?.starterFor(task);
    const closing = async <T>(body: Promise<T>): Promise<T> => {
      const finished = await body;
      if (finished) job.channel.close();
      return finished;
    };
    if (startServices) {
      const finished = await this.inSlot(task, job, () => closing(skipBody(job, priors, context)));
      if (finished) return finished;
      // The recipe waits outside its slot, since the services need slots to start in.
      await startServices();
    }
    return this.inSlot(task, job, () =>
      task.isService ? this.lifetimes!.startService(task, job, priors) : closing(runBody(job, priors, context)),
    );
  }

  private inSlot<T>(task: Task, job: Job, step: () => Promise<T>): Promise<T> {
    const run = async (): Promise<T> => {
      this.lifetimes?.throwIfServiceLost(task);
      try {
        return await this.attempt(job, step);
      } catch (error) {
        if (job.progress.began !== undefined) job.progress.error = error;
        if (isStop(error)) this.lifetimes?.throwIfServiceLost(task);
        throw error;
      }
    };
    return task.needsSlot ? this.context.slots.run(run) : run();
  }

  /** Does a step whose failure is this recipe's own, and not that of a dependency. */
  private async attempt<T>(job: Job, step: () => Promise<T>): Promise<T> {
    this.gate.throwIfClosed();
    try {
      return await step();
    } catch (error) {
      if (isStop(error)) throw error;
      job.progress.error = error;
      // The recipe's output has to come before the report of its failure.
      job.channel.close(error);
      this.context.results.failed(job.recipe, error as JrError);
      this.gate.noteFailure();
      throw error;
    }
  }
}

function tasksOf(requests: readonly TaskRequest[]): Task[] {
  return requests.map(({ task }) => task);
}
