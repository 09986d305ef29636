// Writes go straight to the descriptors. `process.stdout` would cost start-up time, reorder jr's
// text against the recipes' own, and leave a shared pipe non-blocking for children.
import { fstatSync, type Stats, statSync, writeSync } from 'node:fs';
import { JrError } from '../diagnostics/error.js';
import { ttyModule } from './builtin.js';
import { causeOf, errorCode, orUndefined } from './os-error.js';
import { HOST } from './platform.js';
import type { Destination } from './process/command.js';
import { hideSecrets } from './secrets.js';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;
export type Stream = typeof STDOUT | typeof STDERR;

let isOutputReserved = false;

/** From now on, standard output gets only what `printReserved` writes. All else goes to standard error instead. */
export function reserveOutput(): void {
  isOutputReserved = true;
}

/** The descriptor that gets what is meant for the stream. */
export function targetOf(stream: Stream): Stream {
  return isOutputReserved ? STDERR : stream;
}

/** Blocks for a moment, as for a descriptor that someone else made non-blocking. */
export function pause(milliseconds: number = 2): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** For each stream, the way to end a line that has been left open on it, such as a progress bar. */
export const lineEnders = new Map<Stream, () => void>();

/** Writes all of `data`. Returns false if nobody is reading any more. */
export function write(stream: Stream, data: string | Uint8Array): boolean {
  lineEnders.get(stream)?.();
  return writeToDescriptor(targetOf(stream), data);
}

export function printReserved(text: string): void {
  writeToDescriptor(STDOUT, text);
}

function writeToDescriptor(stream: Stream, data: string | Uint8Array): boolean {
  if (HOST === 'windows' && isTerminalAt(stream)) {
    // A Windows console takes UTF-16, which only Node's own streams convert to.
    (stream === STDOUT ? process.stdout : process.stderr).write(data);
    return true;
  }
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(stream, bytes, written);
    } catch (error) {
      const code = errorCode(error);
      if (code === 'EAGAIN') pause();
      else if (code === 'EIO' && isClosedTerminal(stream)) return true;
      else if (code === 'EPIPE' || code === 'ECONNRESET' || stream === STDERR) return false;
      else throw new JrError(`cannot write to standard output: ${causeOf(error)}`);
    }
  }
  return true;
}

/** Passes a chunk of a child's stream on to where it would have gone. Returns false to hang up on the child. */
export function writeTo(destination: Destination, stream: Stream, chunk: Buffer): boolean {
  if (destination === 'ignore') return true;
  return destination === 'inherit' ? write(stream, chunk) : destination(chunk);
}

export function print(text: string): void {
  write(STDOUT, text);
}

export function log(line: string): void {
  write(STDERR, `${hideSecrets(line)}\n`);
}

/** Says something that just would not say, and so says it only to a person. */
export function hint(line: string): void {
  if (isTerminal(STDERR)) log(line);
}

/** What standard output and standard error lead to, which may be a file in the project. */
export function outputTargets(): Stats[] {
  return [STDOUT, STDERR].flatMap((stream) => orUndefined(() => fstatSync(stream)) ?? []);
}

/** Rules out files, pipes and /dev/null, because loading `node:tty` takes milliseconds. */
function mayBeTerminal(descriptor: number): boolean {
  if (HOST === 'windows') return true;
  const stats = orUndefined(() => fstatSync(descriptor));
  return stats?.isCharacterDevice() === true && stats.rdev !== orUndefined(() => statSync('/dev/null').rdev);
}

function isTerminalAt(descriptor: number): boolean {
  return mayBeTerminal(descriptor) && ttyModule().isatty(descriptor);
}

export function isTerminal(descriptor: Stream | typeof STDIN): boolean {
  return isTerminalAt(descriptor === STDIN ? STDIN : targetOf(descriptor));
}

/** A terminal that has been closed is still a device, but refuses every request. */
export function isClosedTerminal(descriptor: Stream): boolean {
  return HOST !== 'windows' && mayBeTerminal(descriptor) && !ttyModule().isatty(descriptor);
}
