import { JrError } from '../../diagnostics/error.js';
import type { Failure } from './results.js';

/** Shows an error that does not end the run there and then. */
export type ErrorPrinter = (error: JrError) => void;

/** Under `--watch`, a recipe may fail in a later run than the run that started it, and both runs then see the error. */
const shown = new WeakSet<JrError>();

/** Shows each failure once, however often it is handed in. */
export class FailurePrinter {
  constructor(
    private readonly report: ErrorPrinter,
    private readonly sharesNames: boolean,
  ) {}

  show(failure: Failure): void {
    if (shown.has(failure.error)) return;
    shown.add(failure.error);
    this.report(this.errorOf(failure));
  }

  /** The error that ends the run, made silent if it has been shown. */
  toThrow(error: unknown, failures: readonly Failure[]): unknown {
    const failure = failures.find((each) => each.error === error);
    if (!failure || !(error instanceof JrError)) return error;
    return shown.has(error) ? error.with({ silent: true }) : this.errorOf(failure);
  }

  /** just's failure line has the bare name, which the recipes of a wildcard or of `jr:needs` share. */
  private errorOf({ recipe, error }: Failure): JrError {
    if (!this.sharesNames || recipe.path === recipe.name || !(error instanceof JrError)) return error;
    return error.with({ help: [...error.help, `the recipe is \`${recipe.path}\``] });
  }
}
