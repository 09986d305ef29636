// What has become of one run of a recipe, for the plan and the report.

export type Outcome = 'run' | 'skip' | 'restore';

/** Times are seconds since jr started. */
export interface Progress {
  /** There is no outcome until the recipe's body has had its turn. */
  outcome?: Outcome | undefined;
  reason?: string | undefined;
  /** Why a recipe that may be restored was not. */
  notRestored?: string | undefined;
  /** How often the commands have been started, for a recipe with `jr:retry`. */
  tries?: number;
  began?: number;
  /** When a service was ready. */
  ready?: number;
  ended?: number;
  /** The error with which the recipe failed, or was stopped halfway. */
  error?: unknown;
}

export function reasonToRun(reason: string, notRestored: string | undefined): string {
  return notRestored === undefined ? reason : `${reason}; not restored because ${notRestored}`;
}

export function decide(progress: Progress, outcome: Outcome, reason: string): void {
  progress.outcome = outcome;
  progress.reason = reason;
}
