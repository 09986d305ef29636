import type { Environment } from '../platform.js';

export type Stdio = number | 'inherit' | 'ignore' | 'pipe';

/** A signal's name, or its number if it has none. */
export type Signal = NodeJS.Signals | number;

export type Exit =
  { readonly code: number; readonly signal?: undefined } | { readonly code?: undefined; readonly signal: Signal };

export interface ProcessCall {
  readonly program: string;
  readonly args: readonly string[];
  readonly env: Environment;
  /** On Windows: the first word of the command line. It and `args` are quoted already. */
  readonly verbatimName?: string;
}

export interface SpawnRequest extends ProcessCall {
  readonly cwd: string;
  readonly stdio: Stdio[];
}

export interface Spawned {
  readonly pid: number | undefined;
  /** Rejects if the process could not be started. */
  readonly exited: Promise<Exit>;
  /** Standard output and error, where `pipe` was asked for. */
  readonly outputs: readonly (AsyncIterable<Uint8Array> | null | undefined)[];
}

/** The little that jr needs from its runtime in order to run processes. */
export interface ProcessApi {
  /** May also throw if the process cannot be started. */
  spawn(request: SpawnRequest): Spawned;
  /** Runs a system tool and waits for it. Returns what it printed. */
  runTool(program: string, args: readonly string[]): string;
  /** Reads a non-blocking pipe, and closes it when the reading ends. */
  readPipe(descriptor: number): AsyncIterable<Uint8Array>;
}
