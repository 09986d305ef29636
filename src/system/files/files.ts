import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { JrError } from '../../diagnostics/error.js';
import { LIMITS } from '../../diagnostics/limits.js';
import { errorCode, orUndefined } from '../os-error.js';
import { pause } from '../output.js';
import { HOST } from '../platform.js';

const CHUNK_BYTES = 64 * 1024;
const FILE_IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
const FIRST_RENAME_DELAY_MS = 10;
const LAST_RENAME_DELAY_MS = 640;

export function statOf(path: string): Stats | undefined {
  const stats = orUndefined(() => statSync(path, { throwIfNoEntry: false }));
  // On Windows, Node overlooks a final separator, which only a directory may have.
  return HOST === 'windows' && /[\\/]$/.test(path) && !stats?.isDirectory() ? undefined : stats;
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

export function isDirectory(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false;
}

/** The path without symlinks, or as it is given if it cannot be resolved. */
export function realPath(path: string): string {
  return orUndefined(() => realpathSync(path)) ?? path;
}

export function currentDirectory(): string {
  const directory = orUndefined(() => process.cwd());
  if (directory === undefined) throw new JrError('the current directory no longer exists, or cannot be read');
  return directory;
}

let sharedBuffer: Buffer | undefined;

/** The contents of a file or descriptor, piece by piece. A piece is only good until any other is read. */
export function* chunksOf(file: string | number): Generator<Buffer> {
  const descriptor = typeof file === 'number' ? file : openSync(file, 'r');
  const buffer = (sharedBuffer ??= Buffer.allocUnsafe(CHUNK_BYTES));
  try {
    for (let length = readSome(descriptor, buffer); length > 0; length = readSome(descriptor, buffer))
      yield buffer.subarray(0, length);
  } finally {
    if (descriptor !== file) closeSync(descriptor);
  }
}

export function readSome(descriptor: number, buffer: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, buffer, 0, buffer.length, null);
    } catch (error) {
      if (errorCode(error) === 'EOF') return 0;
      if (errorCode(error) !== 'EAGAIN') throw error;
      pause();
    }
  }
}

export function checkSize(bytes: number, limit: number = LIMITS.fileBytes): void {
  if (bytes > limit) throw new Error(`it is larger than the limit of ${limit / 1024 / 1024} MiB`);
}

/** Reads a whole file, which may be a pipe or a device that never ends. */
export function readLimited(file: string | number, limit: number = LIMITS.fileBytes): Buffer {
  const chunks: Buffer[] = [];
  let total = 0;
  for (const chunk of chunksOf(file)) {
    total += chunk.length;
    checkSize(total, limit);
    chunks.push(Buffer.from(chunk));
  }
  return chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
}

/** On Windows and its drives under WSL, a rename fails while a virus scanner or an indexer has either file open. */
export function rename(from: string | Buffer, to: string | Buffer): void {
  for (let delayMs = FIRST_RENAME_DELAY_MS; ; delayMs *= 2) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (delayMs > LAST_RENAME_DELAY_MS || !FILE_IN_USE.includes(errorCode(error) ?? '')) throw error;
      pause(delayMs);
    }
  }
}

/** Puts `data` at `path` in one step: a full disk or a kill leaves the old file as it was. */
export function writeAtomically(path: string, data: string | Uint8Array, like?: Stats): void {
  const draft = `${path}.${process.pid}-${Math.random().toString(36).slice(2, 8)}.tmp`;
  const descriptor = openSync(draft, 'wx', 0o600);
  try {
    try {
      writeFileSync(descriptor, data);
      if (like) {
        // Only root may give a file away; for anyone else the new file stays their own.
        orUndefined(() => fchownSync(descriptor, like.uid, like.gid));
        fchmodSync(descriptor, like.mode & 0o7777);
        fsyncSync(descriptor);
      }
    } finally {
      closeSync(descriptor);
    }
    rename(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
