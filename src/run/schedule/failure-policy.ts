import type { Config } from '../../model/config.js';
import type { Recipe } from '../../model/justfile.js';

/** What `--parallel`, `--keep-going` and `--fail-fast` together say about a failure. */
export interface FailurePolicy {
  /** Whether the recipes that do not depend on the failed recipe still run. A summary then names each failure again. */
  readonly keepsGoing: boolean;
  readonly stopsRunningRecipes: boolean;
  /**
   * Whether a failure keeps the other branches from starting recipes. Under a bare `[parallel]`, just lets each branch
   * finish.
   */
  readonly haltsOtherBranches: boolean;
  /** With none of the flags, just lets each dependant try a failed dependency again. */
  readonly retriesDependencies: boolean;
  /**
   * Whether every failure is shown, and the earliest gives the exit code. just shows only the first in written order.
   */
  readonly countsEveryFailure: boolean;
}

export function failurePolicyOf({ parallel, failure, watches }: Config): FailurePolicy {
  const isAsInJust = !parallel && failure === 'stop';
  return {
    keepsGoing: failure === 'keep-going',
    stopsRunningRecipes: failure === 'fail-fast',
    // Under `--watch`, one broken recipe would keep the others from coming back after their restart.
    haltsOtherBranches: parallel && failure !== 'keep-going' && !watches,
    retriesDependencies: isAsInJust,
    countsEveryFailure: !isAsInJust,
  };
}

/**
 * Whether the recipe has a `jr:` key that changes a run. The keys that are not tested here do nothing by themselves.
 */
function hasRunKey({ extensions }: Recipe): boolean {
  const { cleanUps, needs, inputs, outputs, dotenv, secrets, templates, service, grace, retry, timeout } = extensions;
  const hasValues = [cleanUps, needs, inputs, outputs, dotenv, secrets].some(({ length }) => length > 0);
  return hasValues || templates.size > 0 || (service ?? grace ?? retry ?? timeout) !== undefined;
}

/** just shows a failure only when all has ended, so jr does too unless the run uses something of jr's own. */
export function showsFailuresAtOnce({ hasOwnFlag }: Config, recipes: Iterable<Recipe>): boolean {
  return hasOwnFlag || [...recipes].some(hasRunKey);
}
