// Creates an archive's files. A file that cannot be finished is removed, since its new time would tell make that it is
// built.
import { chmodSync, closeSync, lstatSync, openSync, unlinkSync } from 'node:fs';
import { nativePath } from '../../fileset/paths.js';
import { atExit } from '../../system/exit.js';
import { orUndefined } from '../../system/os-error.js';
import { listenForSignals } from '../../system/process/signals.js';
import { runOnAnyThread } from '../../system/threads/pool.js';
import { CREATE_FILES, type FilesToCreate } from './create-files.js';
import type { Member } from './member.js';
import { writeWhole } from './open-file.js';
import type { RestorePlan } from './plan.js';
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

async function writeLoaded(archive: LoadedArchive, files: Files): Promise<Map<string, string>> {
  const members = [...files.keys()];
  const byPath = new Map<string, string>();
  const runs: Promise<void>[] = [];
  for (let start = 0; start < members.length; start += BATCH_FILES) {
    const batch = batchOf(archive, members.slice(start, start + BATCH_FILES), files);
    const cost = batch.paths.length * CREATE_COST + batch.tar.length * BYTE_COST;
    const note = (hashes: string[]): void => hashes.forEach((hash, index) => byPath.set(batch.paths[index]!, hash));
    runs.push(runOnAnyThread(CREATE_FILES, batch, cost).then(note));
  }
  // jr waits for every batch, because after a failure the recipe runs, and no batch may still be writing then.
  for (const result of await Promise.allSettled(runs)) if (result.status === 'rejected') throw result.reason;
  return byPath;
}

async function writeStreamed(archive: StreamedArchive, files: Files): Promise<void> {
  let current: { readonly path: string | Buffer; readonly descriptor: number } | undefined;
  const close = (): void => {
    const descriptor = current?.descriptor;
    current = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  };
  const removeUnfinished = atExit(() => {
    const path = current?.path;
    orUndefined(close);
    if (path) orUndefined(() => unlinkSync(path));
  });
  try {
    await archive.stream({
      open(member) {
        const path = files.has(member) && nativePath(files.get(member)!);
        if (path) current = { path, descriptor: openSync(path, 'wx', member.mode) };
      },
      write(chunk) {
        if (current) writeWhole(current.descriptor, chunk);
      },
      close,
    });
  } finally {
    removeUnfinished();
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

/** Returns the hashes of the files that were written from memory, by path. */
export async function writeFiles(archive: Archive, { members }: RestorePlan): Promise<Map<string, string>> {
  const files = new Map<Member, string>();
  for (const [path, member] of members) if (member.type === 'file') files.set(member, path);
  // Without a listener, a signal would end jr in the middle of a file.
  listenForSignals();
  let hashes = new Map<string, string>();
  if ('tar' in archive) hashes = await writeLoaded(archive, files);
  else await writeStreamed(archive, files);
  undoUmask(files);
  return hashes;
}
