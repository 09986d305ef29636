import { orUndefined } from './os-error.js';

/** A small buffer may be a slice of memory that others share. */
const LEAST_BYTES = 64 * 1024;

/**
 * Frees the memory behind `bytes`, which nothing may use afterwards. A garbage collector lets hundreds of megabytes
 * pile up first. Node 20 has no way to do this.
 */
export function freeMemory(bytes: Uint8Array): void {
  const buffer = bytes.buffer as { transfer?(length: number): unknown };
  if (bytes.length >= LEAST_BYTES) orUndefined(() => buffer.transfer?.(0));
}
