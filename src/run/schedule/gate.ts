import { quietStop } from '../../diagnostics/stop.js';
import { interruption } from '../../system/process/signals.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import type { FailurePolicy } from './failure-policy.js';

/** Decides whether anything more may start, in a run or in one of its clean-ups. */
export class Gate {
  private hasFailed = false;
  private strayFailure: unknown;

  constructor(
    private readonly policy: FailurePolicy,
    readonly supervisor: Supervisor,
  ) {}

  noteFailure(): void {
    this.hasFailed = true;
    if (this.policy.stopsRunningRecipes) void this.supervisor.stop(quietStop('another recipe failed'), 'running');
  }

  /**
   * Notes a failure that no task is waiting for: a service that died, or a clean-up that ran after its recipe had
   * ended.
   */
  noteStrayFailure(error: unknown): void {
    this.strayFailure ??= error;
    this.noteFailure();
  }

  throwIfClosed(): void {
    this.supervisor.throwIfStopped();
    if (!this.hasFailed) return;
    if (this.supervisor.caught) throw interruption(this.supervisor.caught);
    if (this.policy.keepsGoing) return;
    this.throwStrayFailure();
    if (this.policy.haltsOtherBranches) throw quietStop('another recipe failed');
  }

  throwStrayFailure(): void {
    if (this.strayFailure) throw this.strayFailure;
  }
}
