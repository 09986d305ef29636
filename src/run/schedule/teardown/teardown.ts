// Stops services and runs clean-ups as soon as nothing that is still to run needs what they take away.
import type { Recipe } from '../../../model/justfile.js';
import { reachableFrom } from '../../../model/queries.js';
import type { Supervisor } from '../../../system/process/supervisor.js';
import type { Job } from '../../execute/job.js';
import type { Outcome } from '../../execute/outcome.js';
import type { Invocation } from '../../invoke/arguments.js';
import { invocationWith } from '../../invoke/parameters.js';
import { Gate } from '../gate.js';
import { type Overseer, type RunContext, Scheduler } from '../scheduler.js';
import type { Services } from '../services/services.js';
import type { Mention, Task } from '../task.js';
import { CleanUps, type Debt } from './clean-ups.js';
import { type Look, Outlook } from './outlook.js';

/** The services that something in the run depends on. A dry run only prints them, as any other recipe. */
function dependedOnServices({ config }: RunContext, invocations: readonly Invocation[]): Set<Recipe> {
  if (config.dryRun) return new Set();
  const named = invocations.map(({ recipe }) => recipe);
  const needed = [...reachableFrom(named, !config.noDependencies)].flatMap(({ dependencies, extensions }) => [
    ...(config.noDependencies ? [] : dependencies.map(({ recipe }) => recipe)),
    ...extensions.cleanUps,
  ]);
  return new Set(needed.filter(({ extensions }) => extensions.service));
}

export class Teardown implements Overseer {
  private readonly cleanUps: CleanUps;
  private services: Services | undefined;
  /** The tasks that were asked for by the run, and by each clean-up that is under way. */
  private readonly roots = new Set<readonly Task[]>();
  /** The tasks that are past their confirmation, and whose clean-ups have not become debts yet. */
  private readonly begun = new Set<Task>();
  /** The debts whose owners are still there to fail with them. */
  private readonly awaited = new Set<Debt>();
  private releaseSignals: (() => void) | undefined;

  private constructor(
    private readonly context: RunContext,
    private readonly gate: Gate,
    private readonly serviceRecipes: ReadonlySet<Recipe>,
  ) {
    this.cleanUps = new CleanUps(gate.supervisor, (recipe, supervisor) =>
      new Scheduler(context, new Gate(context.policy, supervisor), this).run([invocationWith(recipe, [])], true),
    );
  }

  static async create(context: RunContext, gate: Gate, invocations: readonly Invocation[]): Promise<Teardown> {
    const teardown = new Teardown(context, gate, dependedOnServices(context, invocations));
    if (teardown.serviceRecipes.size === 0) return teardown;
    const { Services } = await import('../services/services.js');
    teardown.services = new Services(context, gate, {
      look: () => teardown.look(),
      ended: (task) => void teardown.owe(task),
    });
    return teardown;
  }

  /** A named service runs in the foreground, unless a recipe beside it may want the same one. */
  runsAsService({ recipe }: Invocation, isDependency: boolean): boolean {
    return this.serviceRecipes.has(recipe) && (isDependency || this.context.config.parallel);
  }

  async overseeRun(tasks: readonly Task[], work: () => Promise<unknown>): Promise<void> {
    this.roots.add(tasks);
    try {
      await work();
    } finally {
      this.roots.delete(tasks);
      await this.settle();
    }
  }

  /** The failure of `work` outranks that of a clean-up. */
  async overseeTask(
    mention: Mention,
    gate: Gate,
    work: (supervisor: Supervisor) => Promise<Outcome>,
  ): Promise<Outcome> {
    const { task } = mention;
    // It has ended before, if this is another try.
    task.stage = 'waiting';
    const isProvided = task.isService || this.services?.canJoin(task);
    const working = isProvided ? this.services!.provide(mention, gate, work) : work(gate.supervisor);
    await Promise.allSettled([working]);
    task.stage = 'ended';
    const debts = this.services?.isRunning(task) ? [] : this.owe(task);
    for (const debt of debts) this.awaited.add(debt);
    await this.settle();
    // Another task may have been the first to find that they were due.
    for (const { payment } of debts) await payment;
    for (const debt of debts) this.awaited.delete(debt);
    const outcome = await working;
    const failed = debts.find(({ failure }) => failure !== undefined);
    if (failed) throw failed.failure;
    return outcome;
  }

  begin(task: Task): void {
    if (!task.isService && task.recipe.extensions.cleanUps.length === 0) return;
    this.begun.add(task);
    this.releaseSignals ??= this.gate.supervisor.hold();
  }

  async settle(): Promise<void> {
    do await this.services?.stopUnneeded();
    while (await this.payDueDebts());
    if (this.begun.size > 0 || this.cleanUps.pending.length > 0) return;
    this.releaseSignals?.();
    this.releaseSignals = undefined;
  }

  startService(task: Task, job: Job, priors: readonly Outcome[]): Promise<Outcome> {
    return this.services!.start(task, job, priors);
  }

  throwIfServiceLost(task: Task): void {
    this.services?.throwIfLost(task);
  }

  private owe(task: Task): Debt[] {
    if (!this.begun.delete(task) || task.recipe.extensions.cleanUps.length === 0) return [];
    return this.cleanUps.owe(task, this.newOutlook());
  }

  private newOutlook(): Outlook {
    return new Outlook(!this.context.config.noDependencies);
  }

  private look(): Look {
    const outlook = this.newOutlook();
    const running = this.services?.running ?? [];
    const cleanUps = [...this.cleanUps.pending, ...running.flatMap(({ recipe }) => recipe.extensions.cleanUps)];
    const roots = [...[...this.roots].flat(), ...cleanUps.map((recipe) => outlook.cleanUp(recipe))];
    return {
      outlook,
      *upcoming() {
        yield* running;
        yield* outlook.upcoming(roots);
      },
    };
  }

  /** Says whether there were any. */
  private async payDueDebts(): Promise<boolean> {
    if (this.cleanUps.owed.length === 0) return false;
    // The start of a service may be what is waiting for this call, so a clean-up must not wait for it in turn.
    const due = this.cleanUps.due(this.look()).filter(({ cleanUp }) => !this.services?.isStartingFor(cleanUp));
    await this.cleanUps.pay(due, (debt) => {
      if (!this.awaited.has(debt)) this.gate.noteStrayFailure(debt.failure);
    });
    return due.length > 0;
  }
}
