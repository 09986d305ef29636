// SHA-256, and the hashing of files. Small things get no hasher, since making one would cost more than the hashing.
import type { Hash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { cryptoModule } from '../builtin.js';
import { readSome } from './files.js';

declare const Bun: { SHA256: { hash(data: string | Uint8Array, encoding: 'hex'): string } } | undefined;

const PIECE_BYTES = 1024 * 1024;
const SMALL = Buffer.allocUnsafe(64 * 1024);
/** Files that are read at the same time share it, since each piece is hashed as soon as it is read. */
let sharedPiece: Buffer | undefined;

export function sha256(data: string | Uint8Array): string {
  // Bun takes milliseconds to set up its `node:crypto`.
  return typeof Bun === 'undefined' ? cryptoModule().hash('sha256', data) : Bun.SHA256.hash(data, 'hex');
}

export interface Hasher {
  update(data: Uint8Array): unknown;
  digest(encoding: 'hex'): string;
}

export function sha256Hasher(): Hash {
  return cryptoModule().createHash('sha256');
}

/** Hashes a file of any size. Signals and other recipes get a turn after each megabyte. */
export async function hashInPieces(hasher: Hasher, path: string | Buffer): Promise<string> {
  const piece = (sharedPiece ??= Buffer.allocUnsafe(PIECE_BYTES));
  const descriptor = openSync(path, 'r');
  try {
    for (let length = readSome(descriptor, piece); length > 0; length = readSome(descriptor, piece)) {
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
  if (size >= SMALL.length) return hashInPieces(sha256Hasher(), path);
  const descriptor = openSync(path, 'r');
  try {
    const length = readSync(descriptor, SMALL, 0, SMALL.length, null);
    return length === size ? sha256(SMALL.subarray(0, length)) : hashInPieces(sha256Hasher(), path);
  } finally {
    closeSync(descriptor);
  }
}
