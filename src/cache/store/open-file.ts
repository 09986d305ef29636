import { closeSync, constants, fstatSync, openSync, readSync, writeSync } from 'node:fs';

export const CHUNK_BYTES: number = 256 * 1024;
/** How many chunks are read before signals and other recipes get a turn. */
const CHUNKS_PER_TURN = 16;

/**
 * A file that is read more than once. jr holds it open, so that it stays the same when another run replaces or drops
 * it.
 */
export class OpenFile {
  readonly size: number;
  private readonly descriptor: number;
  private isClosed = false;

  constructor(path: string | Buffer) {
    // Opening a named pipe would otherwise wait for a writer.
    this.descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    this.size = fstatSync(this.descriptor).size;
  }

  read(start: number, end: number): Buffer {
    // A stream may ask for one more chunk after it has failed, and by then the descriptor may belong to another file.
    if (this.isClosed) throw new Error('the file is closed');
    const buffer = Buffer.allocUnsafe(end - start);
    for (let filled = 0; filled < buffer.length;) {
      const length = readSync(this.descriptor, buffer, filled, buffer.length - filled, start + filled);
      if (length === 0) throw new Error('a file shrank while it was read');
      filled += length;
    }
    return buffer;
  }

  async *chunks(end: number = this.size): AsyncGenerator<Buffer> {
    for (let start = 0, taken = 1; start < end; start += CHUNK_BYTES, taken++) {
      yield this.read(start, Math.min(start + CHUNK_BYTES, end));
      if (taken % CHUNKS_PER_TURN === 0) await new Promise(setImmediate);
    }
  }

  close(): void {
    this.isClosed = true;
    closeSync(this.descriptor);
  }
}

/** A nearly full disk takes part of a write without an error. */
export function writeWhole(descriptor: number, data: Uint8Array): void {
  for (let written = 0; written < data.length;) written += writeSync(descriptor, data, written);
}
