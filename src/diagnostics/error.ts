import type { Span } from './source.js';

/** The failures that some caller treats differently from the rest. */
export type ErrorKind =
  | 'usage'
  | 'no-justfile'
  | 'unknown-recipe'
  | 'unknown-need'
  | 'absent-module'
  | 'not-constant'
  | 'bad-call'
  | 'stopped'
  | 'reported'
  | 'other';

export interface ErrorDetails {
  readonly at?: Span | undefined;
  /** The line of the recipe that failed, for reports. Unlike `at`, the line is not shown with the message. */
  readonly failedLine?: Span | undefined;
  readonly help?: string | readonly string[] | undefined;
  readonly exitCode?: number;
  readonly kind?: ErrorKind;
  /** Sets the exit code but prints nothing, as `[no-exit-message]` asks. */
  readonly silent?: boolean;
}

/** A failure that the user can act on. Only the command line turns one into text and an exit code. */
export class JrError extends Error {
  readonly at: Span | undefined;
  readonly failedLine: Span | undefined;
  readonly help: readonly string[];
  readonly exitCode: number;
  readonly kind: ErrorKind;
  readonly silent: boolean;

  constructor(
    message: string,
    { at, failedLine, help, exitCode = 1, kind = 'other', silent = false }: ErrorDetails = {},
  ) {
    super(message);
    this.at = at;
    this.failedLine = failedLine;
    this.help = typeof help === 'string' ? [help] : (help ?? []);
    this.exitCode = exitCode;
    this.kind = kind;
    this.silent = silent;
  }

  /** The same error with some details replaced. */
  with(details: ErrorDetails): JrError {
    const { at, failedLine, help, exitCode, kind, silent } = this;
    return new JrError(this.message, { at, failedLine, help, exitCode, kind, silent, ...details });
  }
}

export function errorAt(at: Span, message: string, help?: string): JrError {
  return new JrError(message, { at, help });
}

/** Where a recipe's failure is reported: at the line or expression that failed, or else at the recipe's `name`. */
export function placeOfFailure(error: unknown, name: Span): Span {
  return (error instanceof JrError ? (error.failedLine ?? error.at) : undefined) ?? name;
}

/** Gives a place to an error that was raised without one. */
export function placed(error: unknown, at: Span): unknown {
  return error instanceof JrError && !error.at && error.kind !== 'stopped' ? error.with({ at }) : error;
}

/** Resolves to undefined if the work fails because of the user's input. A fault in jr itself is still thrown. */
export function unlessFaulty<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => (error instanceof JrError ? undefined : Promise.reject(error)));
}
