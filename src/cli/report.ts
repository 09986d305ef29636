import { JrError } from '../diagnostics/error.js';
import { carriageReturnHelp } from '../load/carriage-returns.js';
import { causeOf } from '../system/os-error.js';
import { STDERR, write } from '../system/output.js';
import { hideSecrets } from '../system/secrets.js';
import { type ColorChoice, isColored } from '../system/style.js';

export interface ReportConfig {
  readonly color: ColorChoice;
  readonly quiet: boolean;
}

export function asJrError(thrown: unknown): JrError {
  if (thrown instanceof JrError) return thrown;
  const isLimit = thrown instanceof RangeError;
  return new JrError(`${isLimit ? 'the justfile is too much for jr' : 'internal error'}: ${causeOf(thrown)}`);
}

/** Shows an error, unless it is to be kept quiet, and gives the exit code for it. */
export function report(thrown: unknown, { color, quiet }: ReportConfig): number {
  const error = asJrError(thrown);
  if (error.silent || quiet) return error.exitCode;
  // Not imported, because a run that succeeds should not pay for setting up chalk.
  const { renderError } = require('../diagnostics/render.js') as typeof import('../diagnostics/render.js');
  const { withKeyHelp } = require('../lint/key-help.js') as typeof import('../lint/key-help.js');
  const helped = withKeyHelp(error);
  const help = error.failedLine ? helped.help : [...helped.help, ...carriageReturnHelp()];
  write(STDERR, hideSecrets(renderError(helped.with({ help }), isColored(color, STDERR))));
  return error.exitCode;
}
