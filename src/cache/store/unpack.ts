// Reads all of an archive, so that it can be checked before any of it is written.
import { gunzipSmall } from '../../system/files/gunzip.js';
import { isLog, type Member } from './member.js';
import type { OpenFile } from './open-file.js';
import { listPlainTar } from './plain-tar.js';
import { BadArchive, SEAL_BYTES } from './seal.js';
import type { StreamedArchive } from './unpack-streamed.js';

/** An archive within both sizes is unpacked once, into memory. A larger archive is streamed twice. */
const SMALL_PACKED_BYTES = 2 * 1024 * 1024;
const SMALL_UNPACKED_BYTES = 8 * 1024 * 1024;
const BULKY_BYTES = 1024 * 1024;

export interface LoadedArchive {
  readonly members: readonly Member[];
  readonly tar: Buffer;
  /** Where each member's contents are in `tar`. */
  readonly starts: ReadonlyMap<Member, number>;
  readonly log: Buffer | undefined;
}

export type Archive = LoadedArchive | StreamedArchive;

export function contentsOf({ tar, starts }: Pick<LoadedArchive, 'tar' | 'starts'>, member: Member): Buffer {
  const start = starts.get(member)!;
  return tar.subarray(start, start + member.size);
}

async function readSmall(tar: Buffer): Promise<LoadedArchive> {
  const starts = listPlainTar(tar) ?? (await (await import('./any-tar.js')).listTar(tar));
  const members = [...starts.keys()];
  const log = members.find(isLog);
  // The log is copied, since a run holds on to it, and a slice would keep the whole archive in memory.
  return { members, tar, starts, log: log && Buffer.from(contentsOf({ tar, starts }, log)) };
}

/** Whether the archive will take much memory. gzip ends with the size of what it holds. */
export function isBulky(file: OpenFile): boolean {
  const end = file.size - SEAL_BYTES;
  const size = end >= 4 && file.size <= SMALL_PACKED_BYTES ? file.read(end - 4, end).readUInt32LE() : 0;
  return size > BULKY_BYTES && size <= SMALL_UNPACKED_BYTES;
}

export async function readArchive(file: OpenFile, signal: AbortSignal | undefined): Promise<Archive> {
  try {
    const isSmall = file.size <= SMALL_PACKED_BYTES;
    const tar = isSmall && (await gunzipSmall(file.read(0, file.size - SEAL_BYTES), SMALL_UNPACKED_BYTES));
    return await (tar ? readSmall(tar) : (await import('./unpack-streamed.js')).readStreamed(file, signal));
  } catch (error) {
    throw error instanceof BadArchive ? error : new BadArchive('is damaged');
  }
}
