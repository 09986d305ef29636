import { closeSync, readSync } from 'node:fs';
import { orUndefined } from '../os-error.js';
import { isClosedTerminal, STDERR, STDOUT, type Stream, targetOf } from '../output.js';
import { PROCESSES } from '../runtime.js';
import type { Exit, Spawned, Stdio } from './api.js';
import { outliveJr } from './background.js';
import type { Command, Consumer, Destination } from './command.js';
import { inheritedDescriptors } from './descriptors.js';
import { type Pipe, takePipe } from './pipes.js';
import { hasHungUp } from './signals.js';
import { start } from './start.js';

export interface Child {
  /** Undefined if the process could not be started. */
  readonly pid: number | undefined;
  /** Settles when the process has ended, and rejects if it could not be started. */
  readonly exited: Promise<Exit>;
  /** After that, settles when its output has been delivered. */
  delivered(): Promise<unknown>;
}

/** One of a child's two output streams. */
interface Output {
  readonly stream: Stream;
  readonly destination: Destination;
  readonly pipe: Pipe | undefined;
}

const LINGER_MS = 20;
/** How long a backtick may take before its output is read as it comes. */
const QUICK_MS = 15;
const PIPE_BYTES = 64 * 1024;

function outputTo(stream: Stream, destination: Destination): Output {
  return { stream, destination, pipe: typeof destination === 'string' ? undefined : takePipe() };
}

/** A clean-up that ran after the terminal had closed would fail at its first `echo`. */
function inheritedOutput(stream: Stream): Stdio {
  const target = targetOf(stream);
  if (hasHungUp() && isClosedTerminal(target)) return 'ignore';
  return target === stream ? 'inherit' : target;
}

function stdioOf(input: Stdio, outputs: readonly Output[]): Stdio[] {
  const stdio: Stdio[] = [input];
  for (const { stream, destination, pipe } of outputs) {
    if (destination === 'inherit') stdio.push(inheritedOutput(stream));
    else stdio.push(destination === 'ignore' ? destination : (pipe?.writeEnd ?? 'pipe'));
  }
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

/** Whether `work` settles in time. Reads that are due by then are seen to first. */
function settlesWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    // A timer may fire before pending reads; what follows `setImmediate` cannot.
    const timer = setTimeout(() => setImmediate(() => setImmediate(resolve, false)), milliseconds);
    const settled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(settled, settled);
  });
}

/** Most backticks are quick and short. Their output is read after they end, since setting up a stream takes longer than they do. */
async function pumpCaptured({ readEnd }: Pipe, exited: Promise<Exit>, consume: Consumer): Promise<void> {
  await settlesWithin(QUICK_MS, exited);
  const buffer = Buffer.allocUnsafe(PIPE_BYTES);
  const read = (): number | undefined => orUndefined(() => readSync(readEnd, buffer, 0, PIPE_BYTES, null));
  for (let reads = 0; reads < 2; reads++) {
    const length = read();
    if (length === undefined) break;
    if (length === 0 || !consume(Buffer.from(buffer.subarray(0, length)))) return closeSync(readEnd);
  }
  await pump(PROCESSES.readPipe(readEnd), consume);
}

/** Starts reading an output. Returns the way to wait, once the process has ended, for what it wrote. */
function deliver({ stream, destination, pipe }: Output, spawned: Spawned, awaitsEnd: boolean): () => Promise<void> {
  if (typeof destination === 'string') return async () => undefined;
  if (pipe) closeSync(pipe.writeEnd);
  const reading =
    pipe && awaitsEnd
      ? pumpCaptured(pipe, spawned.exited, destination)
      : pump(pipe ? PROCESSES.readPipe(pipe.readEnd) : spawned.outputs[stream - 1], destination);
  // A failure to deliver is reported by `delivered`, not while the process is still running.
  reading.catch(() => undefined);
  return async () => {
    if (awaitsEnd || (await settlesWithin(LINGER_MS, reading))) await reading;
    else outliveJr(reading, pipe, stream);
  };
}

/** Starts a process that shares jr's terminal and process group, and as a rule its standard input. */
export function launch(command: Command): Child {
  const [stdout, stderr] = [outputTo(STDOUT, command.stdout), outputTo(STDERR, command.stderr)];
  const spawned = start(command, stdioOf(command.stdin ?? 'inherit', [stdout, stderr]));
  const awaitStdout = deliver(stdout, spawned, command.awaitsEndOfOutput ?? false);
  const awaitStderr = deliver(stderr, spawned, false);
  return { pid: spawned.pid, exited: spawned.exited, delivered: () => Promise.all([awaitStdout(), awaitStderr()]) };
}
