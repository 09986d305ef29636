// An archive ends with a seal: its format, a digest that ties its bytes to its key, and a signature. The seal is the
// comment of an empty gzip member, so that `tar` still reads the file. The seal is in the file because servers keep a
// signature in a header only when they are set up to.
import type { Hash } from 'node:crypto';
import { cryptoModule } from '../../system/builtin.js';
import { sha256, sha256Hasher } from '../../system/files/sha256.js';
import { CHUNK_BYTES, type OpenFile } from './open-file.js';

export const FORMAT_VERSION = 1;

const GZIP_HEADER = '\x1f\x8b\x08\x10\0\0\0\0\0\xff';
const GZIP_END = '\0\x03\0\0\0\0\0\0\0\0\0';
const LABEL = `jr-archive-${FORMAT_VERSION}`;
const UNSIGNED = '-'.repeat(64);
export const SEAL_BYTES: number = sealText(UNSIGNED, UNSIGNED).length;

/** Why an archive is not used, as the end of "the archive …". */
export class BadArchive extends Error {}
export class BadSignature extends BadArchive {}

function sealText(digest: string, signature: string): string {
  return `${GZIP_HEADER}${LABEL} ${digest} ${signature}${GZIP_END}`;
}

function sign(digest: string, signingKey: string): string {
  return cryptoModule().createHmac('sha256', signingKey).update(`${LABEL} ${digest}`).digest('hex');
}

export function startsLikeArchive(chunk: Uint8Array): boolean {
  return chunk[0] === GZIP_HEADER.charCodeAt(0);
}

export function isSameSecret(actual: string, expected: string): boolean {
  const [a, b] = [Buffer.from(actual), Buffer.from(expected)];
  return a.length === b.length && cryptoModule().timingSafeEqual(a, b);
}

/** Returns a hash, to which the caller adds the bytes that come before the seal. */
export function startDigest(key: string): Hash {
  return sha256Hasher().update(key);
}

export function makeSeal(hash: Hash, signingKey: string | undefined): Buffer {
  const digest = hash.digest('hex');
  return Buffer.from(sealText(digest, signingKey === undefined ? UNSIGNED : sign(digest, signingKey)), 'latin1');
}

async function digestOf(file: OpenFile, key: string): Promise<string> {
  const end = file.size - SEAL_BYTES;
  if (end <= CHUNK_BYTES) return sha256(Buffer.concat([Buffer.from(key), file.read(0, end)]));
  const hash = startDigest(key);
  for await (const chunk of file.chunks(end)) hash.update(chunk);
  return hash.digest('hex');
}

export async function checkSeal(file: OpenFile, key: string, signingKey: string | undefined): Promise<void> {
  if (file.size < SEAL_BYTES) throw new BadArchive('is damaged');
  const digest = await digestOf(file, key);
  const seal = file.read(file.size - SEAL_BYTES, file.size).toString('latin1');
  const signature = seal.slice(-GZIP_END.length - UNSIGNED.length, -GZIP_END.length);
  if (seal !== sealText(digest, signature) || !/^(?:-+|[\da-f]+)$/.test(signature)) throw new BadArchive('is damaged');
  if (signingKey === undefined) return;
  if (signature === UNSIGNED) throw new BadSignature('is not signed');
  if (!isSameSecret(signature, sign(digest, signingKey))) throw new BadSignature('has a wrong signature');
}
