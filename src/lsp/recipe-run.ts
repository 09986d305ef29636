// One run of a recipe that the user has started from the editor. It is a jr process of its own.
import { spawn } from 'node:child_process';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { parentOf } from '../system/files/paths.js';
import { causeOf } from '../system/os-error.js';
import { HOST } from '../system/platform.js';
import { type Grace, MARK_VARIABLE, newOwner } from '../system/process/command.js';
import { stopTree } from '../system/process/stop.js';
import { ProcessTree } from '../system/process/tree.js';
import { ownCommand } from '../system/runtime.js';

/** The time that jr gets for stopping the recipe and for its clean-ups. */
const GRACE: Grace = { text: '10s', milliseconds: 10_000 };
const MOST_SHOWN_BYTES = 1024 * 1024;

export interface Outcome {
  readonly hasFailed: boolean;
  /** What has become of the recipe, as in "failed with exit code 2". */
  readonly text: string;
}

export class RecipeRun {
  /** Settles when jr has ended, and after a stop, when all that the run has started has ended too. */
  readonly outcome: Promise<Outcome>;
  private readonly tree: ProcessTree;
  private hasExited = false;
  private stopping: Promise<void> | undefined;

  constructor(
    justfile: string,
    args: readonly string[],
    private readonly log: string,
  ) {
    const [program, ...own] = ownCommand();
    const owner = newOwner(undefined, GRACE);
    const mark = `[lsp-${process.pid}:${owner.id}]`;
    // One file keeps the two streams in order, and costs the server no memory.
    const output = openSync(log, 'a');
    try {
      const child = spawn(program, [...own, '--no-input', '--color', 'never', '--justfile', justfile, ...args], {
        cwd: parentOf(justfile),
        env: { ...process.env, [MARK_VARIABLE]: (process.env[MARK_VARIABLE] ?? '') + mark },
        stdio: ['ignore', output, output],
        // In a session of its own, a command that asks for a password fails, and cannot take the editor's terminal.
        detached: HOST !== 'windows',
        windowsHide: true,
      });
      this.tree = new ProcessTree(child.pid === undefined ? [] : [{ pid: child.pid, owner }], new Map([[mark, owner]]));
      this.outcome = new Promise<Outcome>((resolve) => {
        child.on('error', (error) => resolve({ hasFailed: true, text: `could not start: ${causeOf(error)}` }));
        child.on('exit', (code, signal) => {
          const failure = code === null ? `was ended by ${signal}` : `failed with exit code ${code}`;
          resolve({ hasFailed: code !== 0, text: code === 0 ? 'succeeded' : failure });
        });
      }).then(async (outcome) => {
        this.hasExited = true;
        await this.stopping;
        return this.stopping ? { hasFailed: false, text: 'was stopped' } : outcome;
      });
    } finally {
      closeSync(output);
    }
  }

  async stop(): Promise<void> {
    if (!this.hasExited) this.stopping ??= stopTree(this.tree);
    await this.outcome;
  }

  /** The end of what the run has printed so far. */
  output(): string {
    const descriptor = openSync(this.log, 'r');
    try {
      const { size } = fstatSync(descriptor);
      const bytes = Buffer.alloc(Math.min(size, MOST_SHOWN_BYTES));
      const skipped = size - bytes.length;
      const text = bytes.toString('utf8', 0, readSync(descriptor, bytes, 0, bytes.length, skipped));
      return skipped > 0 ? `[only the last MiB of the output is shown]\n${text}` : text;
    } finally {
      closeSync(descriptor);
    }
  }
}
