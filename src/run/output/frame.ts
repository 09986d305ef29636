// A frame is one chunk of output behind its stream and its length. `jr:log` stores frames, so their layout is a format.
import type { Stream } from '../../system/output.js';

export const HEADER_BYTES = 5;

export function frameHeader(stream: Stream, length: number): Buffer {
  const header = Buffer.of(stream, 0, 0, 0, 0);
  header.writeUInt32LE(length, 1);
  return header;
}
