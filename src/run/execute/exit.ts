// What the end of one of a recipe's commands means for the recipe.
import { JrError } from '../../diagnostics/error.js';
import { lineOf, type Span } from '../../diagnostics/source.js';
import { attributeOf, hasAttribute, textsOf } from '../../syntax/attribute-table.js';
import type { Exit } from '../../system/process/api.js';
import { interruption, signalExitCode, signalNumber } from '../../system/process/signals.js';
import type { Job } from './job.js';

/** Fails if the process did, or if a signal arrived meanwhile that the recipe does not `[continue]` after. */
export function checkExit({ recipe, supervisor }: Job, { code, signal }: Exit, failedLine?: Span, help?: string): void {
  const { name, node, module } = recipe;
  if (code !== 0) {
    const where = failedLine ? ` on line ${lineOf(failedLine)}` : '';
    const silent =
      !hasAttribute(node, 'exit-message') &&
      (module.settings['no-exit-message'] || hasAttribute(node, 'no-exit-message'));
    if (signal !== undefined)
      throw new JrError(`recipe \`${name}\` was terminated${where} by signal ${signalNumber(signal)}`, {
        exitCode: signalExitCode(signal),
        failedLine,
        silent,
      });
    throw new JrError(`recipe \`${name}\` failed${where} with exit code ${code}`, {
      exitCode: code,
      failedLine,
      silent,
      help,
    });
  }
  const { caught } = supervisor;
  if (!caught) return;
  const attribute = attributeOf(node, 'continue');
  const continued = !attribute ? [] : attribute.args.length === 0 ? ['SIGINT'] : textsOf(attribute);
  if (!continued.includes(caught)) throw interruption(caught);
  supervisor.forgive();
}
