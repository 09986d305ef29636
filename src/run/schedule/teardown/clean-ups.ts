// `jr:finally`. A clean-up is put off while a recipe to come has the same one and may share a dependency.
import type { Recipe } from '../../../model/justfile.js';
import { interruption, onSignal } from '../../../system/process/signals.js';
import { Supervisor } from '../../../system/process/supervisor.js';
import type { Task } from '../task.js';
import { type Look, type Outlook, type Step, StepSet } from './outlook.js';

/** One run of a clean-up, which is owed to recipes that have ended. */
export interface Debt {
  readonly cleanUp: Recipe;
  /** The last of those recipes. */
  readonly owner: Task;
  /** The dependencies of them all. */
  readonly groundwork: StepSet;
  /** Set once it is due. Never rejects. */
  payment?: Promise<void>;
  failure?: unknown;
}

function mayBeShared({ cleanUp, groundwork }: Debt, { outlook, upcoming }: Look): boolean {
  if (groundwork.isEmpty) return false;
  const seen = new Set<Step>();
  for (const step of upcoming()) {
    if (!step.recipe.extensions.cleanUps.includes(cleanUp)) continue;
    for (const dependency of outlook.groundworkOf(step, seen)) if (groundwork.mayInclude(dependency)) return true;
  }
  return false;
}

export class CleanUps {
  /** In the order in which they are to run. A debt stays until its clean-up has ended. */
  private debts: Debt[] = [];

  constructor(
    private readonly supervisor: Supervisor,
    private readonly run: (cleanUp: Recipe, supervisor: Supervisor) => Promise<void>,
  ) {}

  /** The clean-ups that have not started. */
  get owed(): Recipe[] {
    return this.debts.filter(({ payment }) => !payment).map(({ cleanUp }) => cleanUp);
  }

  get pending(): Recipe[] {
    return this.debts.map(({ cleanUp }) => cleanUp);
  }

  /** Adds the clean-ups of a task, which take in the earlier debts that they share a dependency with. */
  owe(owner: Task, outlook: Outlook): Debt[] {
    const own = [...outlook.groundworkOf(owner)];
    const added = owner.recipe.extensions.cleanUps.map((cleanUp): Debt => {
      const isMerged = (debt: Debt): boolean =>
        debt.cleanUp === cleanUp && !debt.payment && own.some((step) => debt.groundwork.mayInclude(step));
      const earlier = this.debts.filter(isMerged).flatMap(({ groundwork }) => groundwork.steps);
      this.debts = this.debts.filter((debt) => !isMerged(debt));
      return { cleanUp, owner, groundwork: new StepSet([...earlier, ...own]) };
    });
    this.debts.push(...added);
    return added;
  }

  /** The debts that nothing upcoming may share. Those of services come first, as inner clean-ups do. */
  due(look: Look): Debt[] {
    const due = this.debts.filter((debt) => !debt.payment && !mayBeShared(debt, look));
    return [...due.filter(({ owner }) => owner.isService), ...due.filter(({ owner }) => !owner.isService)];
  }

  /** Runs the clean-ups one after the other, whether or not they fail. */
  pay(debts: readonly Debt[], onFailure: (debt: Debt) => void): Promise<void> {
    let previous = Promise.resolve();
    for (const debt of debts) {
      previous = debt.payment = previous.then(async () => {
        try {
          await this.runSheltered(debt.cleanUp);
        } catch (error) {
          debt.failure = error;
          onFailure(debt);
        }
        this.debts = this.debts.filter((other) => other !== debt);
      });
    }
    return previous;
  }

  /** A clean-up has a supervisor of its own, since the run's may have been stopped. Only a second signal stops this one. */
  private async runSheltered(cleanUp: Recipe): Promise<void> {
    await this.supervisor.settled();
    const isAbandoned = (): boolean => this.supervisor.interrupts > 1;
    if (isAbandoned()) return;
    const supervisor = new Supervisor({ ...this.supervisor.options, marksProcesses: true });
    const stopListening = onSignal((signal) => {
      if (isAbandoned()) void supervisor.stop(interruption(signal), 'all');
      return true;
    });
    try {
      await this.run(cleanUp, supervisor);
    } finally {
      await supervisor.close();
      stopListening();
    }
  }
}
