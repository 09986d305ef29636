import type { Environment } from '../platform.js';

/** Takes a child's output. Returns false to hang up on the child. */
export type Consumer = (chunk: Buffer) => boolean;

export type Destination = 'inherit' | 'ignore' | Consumer;

export interface Command {
  readonly program: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Environment;
  readonly stdout: Destination;
  readonly stderr: Destination;
  /** Whether to wait for background processes that still hold standard output, as a backtick must. */
  readonly awaitsEndOfOutput?: boolean;
}
