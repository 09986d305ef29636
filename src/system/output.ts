// Writes go straight to the descriptors. `process.stdout` would cost start-up time, reorder jr's
// text against the recipes' own, and leave a shared pipe non-blocking for children.
import { fstatSync, type Stats, statSync, writeSync } from 'node:fs';
import { JrError } from '../diagnostics/error.js';
import { ttyModule } from './builtin.js';
import { causeOf, errorCode, orUndefined } from './os-error.js';
import { HOST } from './platform.js';
import type { Destination } from './process/command.js';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;
export type Stream = typeof STDOUT | typeof STDERR;

/** Blocks for a moment, as for a descriptor that someone else made non-blocking. */
export function pause(milliseconds: number = 2): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** For each stream, the way to end a line that has been left open on it, such as a progress bar. */
export const lineEnders = new Map<Stream, () => void>();

/** Writes all of `data`. Returns false if nobody is reading any more. */
export function write(stream: Stream, data: string | Uint8Array): boolean {
  lineEnders.get(stream)?.();
  if (HOST === 'windows' && isTerminal(stream)) {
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
  write(STDERR, `${line}\n`);
}

/** What standard output and standard error lead to, which may be a file in the project. */
export function outputTargets(): Stats[] {
  return [STDOUT, STDERR].flatMap((stream) => orUndefined(() => fstatSync(stream)) ?? []);
}

/** Rules out files, pipes and /dev/null first, because loading `node:tty` takes milliseconds. */
export function isTerminal(descriptor: number): boolean {
  if (HOST !== 'windows') {
    const stats = orUndefined(() => fstatSync(descriptor));
    if (!stats?.isCharacterDevice() || stats.rdev === orUndefined(() => statSync('/dev/null').rdev)) return false;
  }
  return ttyModule().isatty(descriptor);
}
