import type { IHasher } from 'hash-wasm';
import { cryptoModule } from './builtin.js';
import { readChunks } from './files.js';

export type Algorithm = 'blake3' | 'sha256';

interface Hasher {
  update(data: Uint8Array): unknown;
  digest(encoding: 'hex'): string;
}

let blake3: Promise<IHasher> | undefined;

/** The BLAKE3 hasher is shared, so `feed` must finish without waiting. */
async function digest(algorithm: Algorithm, feed: (hasher: Hasher) => void): Promise<string> {
  const hasher: Hasher = algorithm === 'sha256' ? cryptoModule().createHash('sha256') : (await (blake3 ??= import('hash-wasm').then((module) => module.createBLAKE3()))).init();
  feed(hasher);
  return hasher.digest('hex');
}

export function hashText(algorithm: Algorithm, text: string): Promise<string> {
  return digest(algorithm, (hasher) => hasher.update(Buffer.from(text)));
}

export function hashFile(algorithm: Algorithm, path: string): Promise<string> {
  return digest(algorithm, (hasher) => readChunks(path, (chunk) => hasher.update(chunk)));
}
