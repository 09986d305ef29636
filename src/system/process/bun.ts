// Bun's `node:child_process` takes longer to load than a recipe takes to run, and its `node:net` cannot read a pipe.
import { closeSync } from 'node:fs';
import type { Environment } from '../platform.js';
import type { Exit, ProcessApi, Stdio } from './api.js';

interface Subprocess {
  readonly pid: number;
  readonly exited: Promise<number>;
  readonly signalCode: NodeJS.Signals | null;
  readonly stdout: AsyncIterable<Uint8Array> | undefined;
  readonly stderr: AsyncIterable<Uint8Array> | undefined;
}

declare const Bun: {
  spawn(
    command: string[],
    options: { cwd: string; env: Environment; stdio: Stdio[]; argv0?: string; windowsVerbatimArguments?: boolean },
  ): Subprocess;
  spawnSync(command: string[], options: { stdio: Stdio[] }): { stdout: Buffer };
  file(descriptor: number): { stream(): AsyncIterable<Uint8Array> };
};

export const BUN_PROCESSES: ProcessApi = {
  spawn({ program, args, cwd, env, stdio, verbatimName }) {
    const verbatim = verbatimName === undefined ? {} : { argv0: verbatimName, windowsVerbatimArguments: true };
    const child = Bun.spawn([program, ...args], { cwd, env, stdio, ...verbatim });
    const exited = child.exited.then((code): Exit => (child.signalCode ? { signal: child.signalCode } : { code }));
    return {
      pid: child.pid,
      exited,
      outputs: [stdio[1] === 'pipe' ? child.stdout : undefined, stdio[2] === 'pipe' ? child.stderr : undefined],
    };
  },
  runTool: (program, args) =>
    Bun.spawnSync([program, ...args], { stdio: ['ignore', 'pipe', 'ignore'] }).stdout.toString(),
  async *readPipe(descriptor) {
    try {
      yield* Bun.file(descriptor).stream();
    } finally {
      closeSync(descriptor);
    }
  },
};
