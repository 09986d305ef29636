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

export function launchFailure({ program, cwd }: Command, error: unknown): JrError {
  const code = errorCode(error);
  if (!isDirectory(cwd))
    return new JrError(`cannot start \`${program}\`: the working directory \`${cwd}\` does not exist`);
  if (code === 'ERR_INVALID_ARG_VALUE' && program !== '')
    return new JrError(`cannot start \`${program}\`: the command or its environment holds a NUL character`);
  const cause = code === 'ENOENT' && !/[\\/]/.test(program) ? 'it was not found on PATH' : causeOf(error);
  return new JrError(`cannot start \`${program}\`: ${cause}`, { help: launchHelp(program, error) });
}
