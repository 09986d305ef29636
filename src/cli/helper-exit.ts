import { JrError } from '../diagnostics/error.js';
import type { Exit } from '../system/process/api.js';
import { signalExitCode, signalNumber } from '../system/process/signals.js';

/** Fails as a helper program did, with its exit code. `subject` names the program. */
export function checkHelperExit(subject: string, { code, signal }: Exit): void {
  if (signal) {
    const name = typeof signal === 'string' ? ` (${signal})` : '';
    throw new JrError(`${subject} was terminated by signal ${signalNumber(signal)}${name}`, {
      exitCode: signalExitCode(signal),
    });
  }
  if (code) throw new JrError(`${subject} failed with exit code ${code}`, { exitCode: code });
}
