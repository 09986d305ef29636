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
  mostBytes: number,
  owner?: Owner,
): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  // Returning false closes the pipe, which ends a command that would print for ever.
  const stdout = (chunk: Buffer): boolean => (bytes += chunk.length) <= mostBytes && chunks.push(chunk) > 0;
  const { code, signal } = await supervisor.run({ ...command, stdout, awaitsEndOfOutput: true }, owner);
  supervisor.throwIfStopped();
  if (bytes > mostBytes) throw new JrError(`${subject} printed more than the limit of ${mostBytes / 1024 ** 2} MiB`);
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
