import type { Environment } from '../platform.js';

/** Takes a child's output. Returns false to hang up on the child. */
export type Consumer = (chunk: Buffer) => boolean;

export type Destination = 'inherit' | 'ignore' | Consumer;

/** How long a process gets to end, once it has had its signal. */
export interface Grace {
  readonly text: string;
  readonly milliseconds: number;
}

/** The run of a recipe that a command belongs to. */
export interface Owner {
  readonly id: number;
  /** Undefined for the commands of variables, which belong to no recipe. */
  readonly name: string | undefined;
  /** Undefined unless the recipe has `jr:grace`. */
  readonly grace: Grace | undefined;
  /** Whether jr may stop the owner's processes even in a run that stops no others. */
  readonly hasTimeLimit?: boolean;
}

let owners = 0;

export function newOwner(name: string | undefined, grace: Grace | undefined): Owner {
  return { id: ++owners, name, grace };
}

/** A program and its arguments. */
export interface Call {
  readonly program: string;
  readonly args: readonly string[];
  /** How many of `args` are a shell's own arguments and its command, which cmd must get without quoting. */
  readonly shellWords?: number;
  /** Instead of jr's own standard input: one that ends at once, or a pipe that stays open and empty. */
  readonly stdin?: 'ignore' | 'pipe';
  /** On Windows: a directory for the end of its PATH. */
  readonly tools?: string | undefined;
}

export interface Command extends Call {
  readonly cwd: string;
  readonly env: Environment;
  readonly stdout: Destination;
  readonly stderr: Destination;
  /** Whether to wait for background processes that still hold standard output, as a backtick must. */
  readonly awaitsEndOfOutput?: boolean;
}

/** The variable that marks the processes of a stoppable run, and so finds those whose parent has gone. */
export const MARK_VARIABLE = 'JR_RUN';
