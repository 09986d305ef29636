// SHA-256 of many small things, where making a hasher for each would cost more than the hashing.
import { closeSync, openSync, readSync } from 'node:fs';
import { cryptoModule } from '../builtin.js';

declare const Bun: { SHA256: { hash(data: string | Uint8Array, encoding: 'hex'): string } } | undefined;

const PIECE_BYTES = 1024 * 1024;
const SMALL = Buffer.allocUnsafe(64 * 1024);
/** Files that are read at the same time share it, since each piece is hashed as soon as it is read. */
let sharedPiece: Buffer | undefined;

export function sha256(data: string | Uint8Array): string {
  // Bun takes milliseconds to set up its `node:crypto`.
  return typeof Bun === 'undefined' ? cryptoModule().hash('sha256', data) : Bun.SHA256.hash(data, 'hex');
}

/** Gives signals and other recipes a turn after each megabyte. */
async function sha256OfLarge(path: string | Buffer): Promise<string> {
  const hasher = cryptoModule().createHash('sha256');
  const piece = (sharedPiece ??= Buffer.allocUnsafe(PIECE_BYTES));
  const descriptor = openSync(path, 'r');
  try {
    for (let length = readSync(descriptor, piece); length > 0; length = readSync(descriptor, piece)) {
      hasher.update(piece.subarray(0, length));
      if (length === PIECE_BYTES) await new Promise(setImmediate);
    }
  } finally {
    closeSync(descriptor);
  }
  return hasher.digest('hex');
}

/** `size` is what the file is thought to have. If that is right, one read does for a small one. */
export function sha256OfFile(path: string | Buffer, size: number): string | Promise<string> {
  if (size >= SMALL.length) return sha256OfLarge(path);
  const descriptor = openSync(path, 'r');
  try {
    const length = readSync(descriptor, SMALL, 0, SMALL.length, null);
    return length === size ? sha256(SMALL.subarray(0, length)) : sha256OfLarge(path);
  } finally {
    closeSync(descriptor);
  }
}
