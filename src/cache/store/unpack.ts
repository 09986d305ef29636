// Reads an archive: all of it first, to check it, and then the contents of its files.
import { pipeline } from 'node:stream/promises';
import { createGunzip, gunzipSync } from 'node:zlib';
import { extract, type Header } from 'tar-stream';
import { orUndefined } from '../../system/os-error.js';
import { RAW_NAMES, shown } from './names.js';
import { CHUNK_BYTES, type OpenFile } from './open-file.js';
import type { Member } from './outputs.js';
import { BadArchive, SEAL_BYTES } from './seal.js';

/** An archive within both sizes is unpacked once, into memory. Any other is streamed twice. */
const SMALL_PACKED_BYTES = 2 * 1024 * 1024;
const SMALL_UNPACKED_BYTES = 8 * 1024 * 1024;

/** Takes one member after another, each with its contents. */
export interface MemberVisitor {
  open(member: Member): void;
  write(chunk: Uint8Array): void;
  close(): void;
}

export interface LoadedArchive {
  readonly members: readonly Member[];
  readonly contents: ReadonlyMap<Member, Uint8Array>;
}

export interface StreamedArchive {
  readonly members: readonly Member[];
  stream(visitor: MemberVisitor): Promise<void>;
}

export type Archive = LoadedArchive | StreamedArchive;

function namesOf({ name, linkname, pax }: Header): [name: string, linkname: string] {
  const raw = (pax as Record<string, string> | null)?.[RAW_NAMES];
  const names: unknown[] = raw === undefined ? [name, linkname ?? ''] : JSON.parse(raw);
  if (names.length !== 2 || names.some((text) => typeof text !== 'string' || text.includes('\0')))
    throw new BadArchive('is damaged');
  return names as [string, string];
}

function memberOf(header: Header): Member {
  const { type, mode, size } = header;
  const [name, linkname] = namesOf(header);
  const isWellFormed = type === 'file' || (size === 0 && (type === 'directory' || (type === 'symlink' && linkname)));
  if (!isWellFormed) throw new BadArchive(`has ${shown(name)}, which is not a file, a directory or a symbolic link`);
  return {
    name: type === 'directory' ? name.replace(/\/$/, '') : name,
    type: type as Member['type'],
    // A program that runs as whoever restored it is more than a cache should be trusted with.
    mode: mode & (type === 'directory' ? 0o7777 : 0o777),
    target: linkname,
  };
}

async function readTar(tar: AsyncIterable<Buffer>, visitor: MemberVisitor): Promise<void> {
  const parser = extract();
  const guarded =
    <T extends unknown[]>(listener: (...values: T) => void) =>
    (...values: T): void => {
      try {
        if (!parser.destroying) listener(...values);
      } catch (error) {
        parser.destroy(error as Error);
      }
    };
  const write = guarded((chunk: unknown) => visitor.write(chunk as Uint8Array));
  parser.on(
    'entry',
    guarded((header, contents, next) => {
      const end = guarded(() => {
        visitor.close();
        next();
      });
      visitor.open(memberOf(header));
      if (header.size === 0) end();
      else contents.on('data', write).on('end', end);
    }),
  );
  await pipeline(tar, parser as unknown as NodeJS.WritableStream);
}

async function* unzipped(file: OpenFile, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  // A failure on either side comes out of the loop below.
  pipeline(file.chunks(file.size - SEAL_BYTES), gunzip).catch(() => {});
  for await (const chunk of gunzip) {
    signal?.throwIfAborted();
    yield chunk;
  }
}

/** Each file is a slice of `tar`, which is much quicker than a stream for each. */
function readSmall(tar: Buffer): Promise<LoadedArchive> {
  return new Promise((resolve, reject) => {
    const contents = new Map<Member, Uint8Array>();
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
    parser.on('error', reject).on('finish', () => resolve({ members: [...contents.keys()], contents }));
    parser.end(tar);
  });
}

async function readLarge(file: OpenFile, signal: AbortSignal | undefined): Promise<StreamedArchive> {
  const members: Member[] = [];
  await readTar(unzipped(file, signal), { open: (member) => members.push(member), write() {}, close() {} });
  return {
    members,
    stream(visitor) {
      let index = 0;
      return readTar(unzipped(file, signal), {
        // The member that was checked, whatever the file says by now.
        open: () => visitor.open(members[index++]!),
        write: (chunk) => visitor.write(chunk),
        close: () => visitor.close(),
      });
    },
  };
}

/** Undefined if it is too large for memory. */
function unzippedWhole(file: OpenFile): Buffer | undefined {
  if (file.size > SMALL_PACKED_BYTES) return undefined;
  const packed = file.read(0, file.size - SEAL_BYTES);
  // gzip ends with the size, which may be false. A buffer of that size saves joining many.
  const size = packed.readUInt32LE(packed.length - 4);
  if (size > SMALL_UNPACKED_BYTES) return undefined;
  return gunzipSync(packed, { chunkSize: size + 1, maxOutputLength: SMALL_UNPACKED_BYTES });
}

export async function readArchive(file: OpenFile, signal: AbortSignal | undefined): Promise<Archive> {
  const tar = orUndefined(() => unzippedWhole(file));
  try {
    return await (tar ? readSmall(tar) : readLarge(file, signal));
  } catch (error) {
    throw error instanceof BadArchive ? error : new BadArchive('is damaged');
  }
}
