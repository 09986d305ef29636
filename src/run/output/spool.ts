import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { joinPath } from '../../system/files/paths.js';
import { temporaryDirectory } from '../../system/files/temporary.js';
import type { Stream } from '../../system/output.js';
import { frameHeader, HEADER_BYTES } from './frame.js';

const MOST_BYTES_IN_MEMORY = 1024 * 1024;

/** Holds the chunks of both streams in their order: the latest chunks in memory, and earlier chunks in a file. */
export class Spool {
  private frames: Buffer[] = [];
  private bytesInMemory = 0;
  private file: { readonly descriptor: number; readonly remove: () => void; length: number } | undefined;

  get isEmpty(): boolean {
    return this.frames.length === 0 && !this.file;
  }

  /** Throws if the disk is full. The chunk is kept in memory all the same. */
  add(stream: Stream, chunk: Buffer): void {
    this.frames.push(Buffer.concat([frameHeader(stream, chunk.length), chunk]));
    this.bytesInMemory += chunk.length + HEADER_BYTES;
    if (this.bytesInMemory <= MOST_BYTES_IN_MEMORY) return;
    if (!this.file) {
      const { path, remove } = temporaryDirectory();
      this.file = { descriptor: openSync(joinPath(path, 'output'), 'w+', 0o600), remove, length: 0 };
    }
    for (const frame of this.frames) writeFileSync(this.file.descriptor, frame);
    this.file.length += this.bytesInMemory;
    this.frames = [];
    this.bytesInMemory = 0;
  }

  replay(emit: (stream: Stream, chunk: Buffer) => void): void {
    const { file } = this;
    const header = Buffer.alloc(HEADER_BYTES);
    let buffer = Buffer.alloc(0);
    for (let at = 0; file && at < file.length;) {
      at += readSync(file.descriptor, header, 0, HEADER_BYTES, at);
      const length = header.readUInt32LE(1);
      if (buffer.length < length) buffer = Buffer.alloc(length);
      readSync(file.descriptor, buffer, 0, length, at);
      at += length;
      emit(header[0] as Stream, buffer.subarray(0, length));
    }
    for (const frame of this.frames) emit(frame[0] as Stream, frame.subarray(HEADER_BYTES));
  }

  discard(): void {
    if (this.file) closeSync(this.file.descriptor);
    this.file?.remove();
    this.file = undefined;
    this.frames = [];
  }
}
