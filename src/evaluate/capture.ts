import { JrError } from '../diagnostics/error.js';
import { decodeUtf8 } from '../system/files/encoding.js';
import { attempt } from '../system/os-error.js';
import { signalExitCode, signalNumber } from '../system/process/signals.js';
import type { Command, Owner } from '../system/process/command.js';
import type { Supervisor } from '../system/process/supervisor.js';

/** Runs a command for its standard output, less one final line end. `subject` names it in errors. */
export async function capture(
  subject: string,
  command: Omit<Command, 'stdout'>,
  supervisor: Supervisor,
  owner?: Owner,
): Promise<string> {
  const chunks: Buffer[] = [];
  const { code, signal } = await supervisor.run(
    { ...command, stdout: (chunk) => chunks.push(chunk) > 0, awaitsEndOfOutput: true },
    owner,
  );
  supervisor.throwIfStopped();
  if (signal !== undefined)
    throw new JrError(`${subject} was terminated by signal ${signalNumber(signal)}`, {
      exitCode: signalExitCode(signal),
    });
  if (code !== 0) throw new JrError(`${subject} failed with exit code ${code}`, { exitCode: code });
  const { caught } = supervisor;
  if (caught) throw new JrError(`interrupted by ${caught} during ${subject}`, { exitCode: signalExitCode(caught) });
  const output = attempt(`use the output of ${subject}`, () => decodeUtf8(Buffer.concat(chunks)));
  return output.endsWith('\r\n') ? output.slice(0, -2) : output.endsWith('\n') ? output.slice(0, -1) : output;
}
