import type { Config } from '../../model/config.js';

/** What `--parallel`, `--keep-going` and `--fail-fast` together say about a failure. */
export interface FailurePolicy {
  /** Whether the recipes that do not depend on it still run. It is then reported at once, and again in a summary. */
  readonly keepsGoing: boolean;
  readonly stopsRunningRecipes: boolean;
  /** Whether it holds back the other branches too. Under a bare `[parallel]`, just lets each go on to its end. */
  readonly haltsOtherBranches: boolean;
  /** With none of the flags, just lets each dependant try a failed dependency again. */
  readonly retriesDependencies: boolean;
  /** Whether every failure is shown and the earliest gives the exit code. just has only the first in written order. */
  readonly countsEveryFailure: boolean;
}

export function failurePolicyOf({ parallel, failure }: Config): FailurePolicy {
  const isAsInJust = !parallel && failure === 'stop';
  return {
    keepsGoing: failure === 'keep-going',
    stopsRunningRecipes: failure === 'fail-fast',
    haltsOtherBranches: parallel && failure !== 'keep-going',
    retriesDependencies: isAsInJust,
    countsEveryFailure: !isAsInJust,
  };
}
