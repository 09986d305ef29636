// Looking again at every file below every recipe would take time in proportion to the square of a deep graph's size.
// An allowance keeps such looks to about a tenth of the run's time. A project of ordinary size never uses it up.
import type { DependencyResult } from './dependency-result.js';

/** A run may look at this many files before any time has passed. */
const FILES_AT_FIRST = 20_000;
const FILES_PER_MS = 12;
/** Listing a recipe's directories costs about as much as looking at this many files. */
const FILES_PER_RESULT = 10;

export class Allowance {
  // The first use of `performance` makes Node load a dozen modules, which would slow every cached run.
  private readonly began = process.uptime();
  private spent = 0;

  /** The time until jr may look again, which is zero while some allowance is left. */
  get waitMs(): number {
    return Math.max(0, (this.spent - FILES_AT_FIRST) / FILES_PER_MS - (process.uptime() - this.began) * 1000);
  }

  spendOn(results: Iterable<DependencyResult>): void {
    for (const { seen } of results)
      this.spent += FILES_PER_RESULT + seen.inputs.names.length + seen.outputs.names.length;
  }
}
