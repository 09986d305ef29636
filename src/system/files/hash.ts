// The hashes that a justfile can ask for by name. SHA-256 itself is in sha256.ts, which the cache uses too.
import { JrError } from '../../diagnostics/error.js';
import { causeOf } from '../os-error.js';
import { type Hasher, hashInPieces, sha256Hasher } from './sha256.js';

export type Algorithm = 'blake3' | 'sha256';

async function hasherFor(algorithm: Algorithm): Promise<Hasher> {
  return algorithm === 'sha256' ? sha256Hasher() : (await import('hash-wasm')).createBLAKE3();
}

export async function hashText(algorithm: Algorithm, text: string): Promise<string> {
  const hasher = await hasherFor(algorithm);
  hasher.update(Buffer.from(text));
  return hasher.digest('hex');
}

/** Hashes a file, and words a failure for the user. */
export async function hashUserFile(algorithm: Algorithm, path: string): Promise<string> {
  return hashInPieces(await hasherFor(algorithm), path).catch((error: unknown) => {
    throw new JrError(`cannot read \`${path}\`: ${causeOf(error)}`);
  });
}
