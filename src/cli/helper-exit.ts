import { JrError } from '../diagnostics/error.js';
import { signalExitCode, signalNumber } from '../system/process/signals.js';

/** Fails as a helper program did, with its exit code. `subject` names the program. */
export function checkHelperExit(subject: string, code: number | undefined, signal: NodeJS.Signals | undefined): void {
  if (signal)
    throw new JrError(`${subject} was terminated by signal ${signalNumber(signal)} (${signal})`, {
      exitCode: signalExitCode(signal),
    });
  if (code) throw new JrError(`${subject} failed with exit code ${code}`, { exitCode: code });
}
