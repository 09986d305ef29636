// The errors that end work without being any recipe's own failure.
import { JrError } from './error.js';

/** What `timeout` of coreutils exits with. */
export const TIMEOUT_EXIT_CODE = 124;

/** Whether the error ends the whole run, and is no recipe's own failure. */
export function isStop(error: unknown): boolean {
  return !(error instanceof JrError) || error.kind === 'stopped';
}

/** A reason to stop that needs no message, because its cause has one. */
export function quietStop(message: string): JrError {
  return new JrError(message, { kind: 'stopped', silent: true });
}

export function isQuietStop(error: unknown): boolean {
  return error instanceof JrError && error.kind === 'stopped' && error.silent;
}
