import { JrError } from '../diagnostics/error.js';
import { renderError } from '../diagnostics/render.js';
import { causeOf } from '../system/os-error.js';
import { STDERR, write } from '../system/output.js';
import { type ColorChoice, isColored } from '../system/style.js';

export interface ReportConfig {
  readonly color: ColorChoice;
  readonly quiet: boolean;
}

/** Shows an error, unless it is to be kept quiet, and gives the exit code for it. */
export function report(thrown: unknown, { color, quiet }: ReportConfig): number {
  const isLimit = thrown instanceof RangeError;
  const error = thrown instanceof JrError ? thrown : new JrError(`${isLimit ? 'the justfile is too much for jr' : 'internal error'}: ${causeOf(thrown)}`);
  if (!error.silent && !quiet) write(STDERR, renderError(error, isColored(color, STDERR)));
  return error.exitCode;
}
