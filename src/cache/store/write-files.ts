// Creates an archive's files.
import { chmodSync, closeSync, lstatSync, openSync } from 'node:fs';
import { nativePath } from '../../fileset/paths.js';
import { orUndefined } from '../../system/os-error.js';
import { runOnAnyThread } from '../../system/threads/pool.js';
import { CREATE_FILES, type FilesToCreate } from './create-files.js';
import type { Member } from './member.js';
import { writeWhole } from './open-file.js';
import type { StreamedArchive } from './unpack-streamed.js';
import type { Archive, LoadedArchive } from './unpack.js';

type Files = ReadonlyMap<Member, string>;

const BATCH_FILES = 256;
/** Rough times in microseconds. */
const CREATE_COST = 30;
const BYTE_COST = 0.002;

/** `members` are in the order of the archive. */
function batchOf({ tar, starts }: LoadedArchive, members: readonly Member[], files: Files): FilesToCreate {
  const isAll = members.length === files.size;
  const [first, last] = [members[0]!, members.at(-1)!];
  const from = isAll ? 0 : starts.get(first)!;
  return {
    // A worker is sent all the memory behind a slice, so a batch gets a copy of its own part.
    tar: isAll ? tar : new Uint8Array(tar.subarray(from, starts.get(last)! + last.size)),
    paths: members.map((member) => files.get(member)!),
    modes: members.map(({ mode }) => mode),
    starts: members.map((member) => starts.get(member)! - from),
    sizes: members.map(({ size }) => size),
  };
}

async function writeLoaded(archive: LoadedArchive, files: Files): Promise<string[]> {
  const members = [...files.keys()];
  const runs: Promise<string[]>[] = [];
  for (let start = 0; start < members.length; start += BATCH_FILES) {
    const batch = batchOf(archive, members.slice(start, start + BATCH_FILES), files);
    const cost = batch.paths.length * CREATE_COST + batch.tar.length * BYTE_COST;
    runs.push(runOnAnyThread(CREATE_FILES, batch, cost));
  }
  // jr waits for every batch, because after a failure the files are removed, and no batch may still be writing then.
  await Promise.allSettled(runs);
  return (await Promise.all(runs)).flat();
}

async function writeStreamed(archive: StreamedArchive, files: Files): Promise<void> {
  let current: number | undefined;
  const close = (): void => {
    const descriptor = current;
    current = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  };
  try {
    await archive.stream({
      open(member) {
        if (files.has(member)) current = openSync(nativePath(files.get(member)!), 'wx', member.mode);
      },
      write(chunk) {
        if (current !== undefined) writeWhole(current, chunk);
      },
      close,
    });
  } finally {
    orUndefined(close);
  }
}

/** The first file of each mode shows whether the umask takes anything from it. */
function undoUmask(files: Files): void {
  const isMasked = new Map<number, boolean>();
  for (const [{ mode }, path] of files) {
    if (!isMasked.has(mode)) isMasked.set(mode, (lstatSync(nativePath(path)).mode & 0o777) !== mode);
    if (isMasked.get(mode)) chmodSync(nativePath(path), mode);
  }
}

/** `files` are in the order of the archive. Returns their hashes in that order, if they were written from memory. */
export async function writeFiles(archive: Archive, files: Files): Promise<string[]> {
  let hashes: string[] = [];
  if ('tar' in archive) hashes = await writeLoaded(archive, files);
  else await writeStreamed(archive, files);
  undoUmask(files);
  return hashes;
}
