// What has become of one run of a recipe, for the plan and the report.

export type Outcome = 'run' | 'skip' | 'restore';

/** Times are seconds since jr started. */
export interface Progress {
  /** Undefined until its body has had its turn. */
  outcome?: Outcome | undefined;
  reason?: string | undefined;
  began?: number;
  /** When a service was ready. */
  ready?: number;
  ended?: number;
  /** What it failed with, or was stopped with halfway. */
  error?: unknown;
}

export function decide(progress: Progress, outcome: Outcome, reason: string): void {
  progress.outcome = outcome;
  progress.reason = reason;
}
