import type { Config } from '../../model/config.js';
import type { Recipe } from '../../model/justfile.js';

/** What `--parallel`, `--keep-going` and `--fail-fast` together say about a failure. */
export interface FailurePolicy {
  /** Whether the recipes that do not depend on it still run. It is then named again in a summary. */
  readonly keepsGoing: boolean;
  readonly stopsRunningRecipes: boolean;
  /** Whether it holds back the other branches too. Under a bare `[parallel]`, just lets each go on to its end. */
  readonly haltsOtherBranches: boolean;
  /** With none of the flags, just lets each dependant try a failed dependency again. */
  readonly retriesDependencies: boolean;
  /** Whether every failure is shown and the earliest gives the exit code. just has only the first in written order. */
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

/** Whether it has a `jr:` key that bears on a run. The other keys do nothing without one of these. */
function hasRunKey({ extensions }: Recipe): boolean {
  const { cleanUps, needs, inputs, outputs, service, grace } = extensions;
  return cleanUps.length + needs.length + inputs.length + outputs.length > 0 || (service ?? grace) !== undefined;
}

/** just shows a failure only when all has ended, so jr does too unless the run uses something of jr's own. */
export function showsFailuresAtOnce({ hasOwnFlag }: Config, recipes: Iterable<Recipe>): boolean {
  return hasOwnFlag || [...recipes].some(hasRunKey);
}
