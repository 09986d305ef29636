import { JrError } from '../../diagnostics/error.js';
import { isDirectory } from '../files/files.js';
import { causeOf, errorCode } from '../os-error.js';
import { HOST } from '../platform.js';
import type { Command } from './command.js';
import { missingProgramHelp } from './windows/git.js';

/** What to do about the system's refusal to start `program`. */
export function launchHelp(program: string, error: unknown): string | undefined {
  const code = errorCode(error);
  if (code === 'E2BIG') return 'a `[script]` recipe has no such limit, because it runs from a file';
  return code === 'ENOENT' && HOST === 'windows' ? missingProgramHelp(program) : undefined;
}

export function launchCause(program: string, error: unknown): string {
  const code = errorCode(error);
  if (code === 'ENOENT' && !/[\\/]/.test(program)) return 'it was not found on PATH';
  // Node has no name for the error with which Windows refuses a file.
  if (code === 'UNKNOWN' || code === 'EFTYPE') return 'it is not a program that this system can run';
  return causeOf(error);
}

export function launchFailure({ program, cwd }: Command, error: unknown): JrError {
  const code = errorCode(error);
  if (!isDirectory(cwd))
    return new JrError(`cannot start \`${program}\`: the working directory \`${cwd}\` does not exist`);
  if (code === 'ERR_INVALID_ARG_VALUE' && program !== '')
    return new JrError(`cannot start \`${program}\`: the command or its environment holds a NUL character`);
  return new JrError(`cannot start \`${program}\`: ${launchCause(program, error)}`, {
    help: launchHelp(program, error),
  });
}
