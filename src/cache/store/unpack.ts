// Reads all of an archive, so that it can be checked before any of it is written.
import { extract, type Header } from 'tar-stream';
import { gunzipSmall } from '../../system/files/gunzip.js';
import { isLog, type Member, memberOf } from './member.js';
import type { OpenFile } from './open-file.js';
import { BadArchive, SEAL_BYTES } from './seal.js';
import type { StreamedArchive } from './unpack-streamed.js';

/** An archive within both sizes is unpacked once, into memory. Any other is streamed twice. */
const SMALL_PACKED_BYTES = 2 * 1024 * 1024;
const SMALL_UNPACKED_BYTES = 8 * 1024 * 1024;

export interface LoadedArchive {
  readonly members: readonly Member[];
  readonly contents: ReadonlyMap<Member, Uint8Array>;
  readonly log: Buffer | undefined;
}

export type Archive = LoadedArchive | StreamedArchive;

/** Each file is a slice of `tar`, which is much quicker than a stream for each. */
function readSmall(tar: Buffer): Promise<LoadedArchive> {
  return new Promise((resolve, reject) => {
    const contents = new Map<Member, Buffer>();
    const parser = extract();
    parser.on('entry', (header, stream, next) => {
      try {
        const start = (header as Header & { byteOffset: number }).byteOffset;
        contents.set(memberOf(header), tar.subarray(start, start + header.size));
        stream.resume();
        next();
      } catch (error) {
        next(error as Error);
      }
    });
    parser.on('error', reject).on('finish', () => {
      const members = [...contents.keys()];
      const log = members.find(isLog);
      // It is copied, since a run holds on to the log and has no more use for the rest.
      resolve({ members, contents, log: log && Buffer.from(contents.get(log)!) });
    });
    parser.end(tar);
  });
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
