// Reads an archive that is too large for memory: once for its members, and again for their contents.
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { extract } from 'tar-stream';
import { isLog, type Member, memberOf } from './member.js';
import { CHUNK_BYTES, type OpenFile } from './open-file.js';
import { SEAL_BYTES } from './seal.js';

/** Takes one member after another, each with its contents. */
export interface MemberVisitor {
  open(member: Member): void;
  write(chunk: Uint8Array): void;
  close(): void;
}

export interface StreamedArchive {
  readonly members: readonly Member[];
  readonly log: Buffer | undefined;
  stream(visitor: MemberVisitor): Promise<void>;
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
  // A failure to read or to decompress is thrown by the loop below.
  pipeline(file.chunks(file.size - SEAL_BYTES), gunzip).catch(() => {});
  for await (const chunk of gunzip) {
    signal?.throwIfAborted();
    yield chunk;
  }
}

export async function readStreamed(file: OpenFile, signal: AbortSignal | undefined): Promise<StreamedArchive> {
  const members: Member[] = [];
  const log: Uint8Array[] = [];
  await readTar(unzipped(file, signal), {
    open: (member) => members.push(member),
    write(chunk) {
      if (members.length === 1 && isLog(members[0]!)) log.push(chunk);
    },
    close() {},
  });
  return {
    members,
    log: log.length === 0 ? undefined : Buffer.concat(log),
    stream(visitor) {
      let index = 0;
      return readTar(unzipped(file, signal), {
        // The visitor gets the member as it was checked in the first reading, even if the file has changed since.
        open: () => visitor.open(members[index++]!),
        write: (chunk) => visitor.write(chunk),
        close: () => visitor.close(),
      });
    },
  };
}
