import { JrError } from '../../diagnostics/error.js';
import { cryptoModule } from '../builtin.js';
import { chunksOf } from './files.js';
import { causeOf } from '../os-error.js';

export type Algorithm = 'blake3' | 'sha256';

interface Hasher {
  update(data: Uint8Array): unknown;
  digest(encoding: 'hex'): string;
}

/** How many chunks are hashed before signals and other recipes get a turn. */
const CHUNKS_PER_TURN = 256;

async function hasherFor(algorithm: Algorithm): Promise<Hasher> {
  return algorithm === 'sha256' ? cryptoModule().createHash('sha256') : (await import('hash-wasm')).createBLAKE3();
}

async function digest(algorithm: Algorithm, chunks: Iterable<Uint8Array>): Promise<string> {
  const hasher = await hasherFor(algorithm);
  let taken = 0;
  for (const chunk of chunks) {
    hasher.update(chunk);
    if (++taken % CHUNKS_PER_TURN === 0) await new Promise(setImmediate);
  }
  return hasher.digest('hex');
}

export function hashText(algorithm: Algorithm, text: string): Promise<string> {
  return digest(algorithm, [Buffer.from(text)]);
}

export function hashFile(algorithm: Algorithm, path: string): Promise<string> {
  return digest(algorithm, chunksOf(path));
}

/** Like `hashFile`, with a failure worded for the user. */
export function hashUserFile(algorithm: Algorithm, path: string): Promise<string> {
  return hashFile(algorithm, path).catch((error: unknown) =>
    Promise.reject(new JrError(`cannot read \`${path}\`: ${causeOf(error)}`)),
  );
}
