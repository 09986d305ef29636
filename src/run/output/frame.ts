// A frame is a header with a stream and a length, and then one chunk of output. `jr:log` stores frames, so their layout
// must not change.
import type { Stream } from '../../system/output.js';

export const HEADER_BYTES = 5;

export function frameHeader(stream: Stream, length: number): Buffer {
  const header = Buffer.of(stream, 0, 0, 0, 0);
  header.writeUInt32LE(length, 1);
  return header;
}
