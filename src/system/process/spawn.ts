import { closeSync } from 'node:fs';
import { PROCESSES } from '../runtime.js';
import type { Exit, Stdio } from './api.js';
import type { Command, Consumer, Destination } from './command.js';
import { inheritedDescriptors } from './descriptors.js';
import { type Pipe, takePipe } from './pipes.js';
import { start } from './start.js';

export interface Child {
  /** Undefined if the process could not be started. */
  readonly pid: number | undefined;
  /** Settles when the process has ended, and rejects if it could not be started. */
  readonly exited: Promise<Exit>;
  /** After that, settles when its output has been delivered. */
  delivered(): Promise<unknown>;
}

const LINGER_MS = 20;

function stdioOf(outputs: readonly Destination[], pipes: readonly (Pipe | undefined)[]): Stdio[] {
  const stdio: Stdio[] = [
    'inherit',
    ...outputs.map((output, index) => (typeof output === 'string' ? output : (pipes[index]?.writeEnd ?? 'pipe'))),
  ];
  for (const descriptor of inheritedDescriptors()) {
    while (stdio.length <= descriptor) stdio.push('ignore');
    stdio[descriptor] = descriptor;
  }
  return stdio;
}

async function pump(chunks: AsyncIterable<Uint8Array> | null | undefined, consume: Consumer): Promise<void> {
  for await (const chunk of chunks ?? [])
    if (!consume(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length))) return;
}

/** Stops waiting for a pipe that a background process keeps open, once what was written before now has been read. */
function lingerFor(pumping: Promise<void>): Promise<void> {
  return new Promise((resolve, reject) => {
    // A timer may fire before pending reads are seen to; what follows `setImmediate` cannot.
    const timer = setTimeout(() => setImmediate(() => setImmediate(resolve)), LINGER_MS);
    pumping.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Starts a process that shares jr's standard input, terminal and process group. */
export function launch(command: Command): Child {
  const outputs = [command.stdout, command.stderr];
  const pipes = outputs.map((output) => (typeof output === 'string' ? undefined : takePipe()));
  const spawned = start(command, stdioOf(outputs, pipes));
  const pumps = outputs.map((output, index) => {
    const pipe = pipes[index];
    if (pipe) closeSync(pipe.writeEnd);
    return typeof output === 'string'
      ? undefined
      : pump(pipe ? PROCESSES.readPipe(pipe.readEnd) : spawned.outputs[index], output);
  });
  // A failure to deliver is reported by `delivered`, not while the process is still running.
  for (const pumping of pumps) pumping?.catch(() => undefined);
  const delivered = (): Promise<unknown> =>
    Promise.all(
      pumps.map((pumping, index) =>
        !pumping || (index === 0 && command.awaitsEndOfOutput) ? pumping : lingerFor(pumping),
      ),
    );
  return { pid: spawned.pid, exited: spawned.exited, delivered };
}
