// Creates an archive's files. One that cannot be finished is removed: to make, its new time would say that it is built.
import { chmodSync, closeSync, lstatSync, openSync, promises, unlinkSync, writeFileSync } from 'node:fs';
import { nativePath } from '../../fileset/paths.js';
import { atExit } from '../../system/exit.js';
import { errorCode, orUndefined } from '../../system/os-error.js';
import { listenForSignals } from '../../system/process/signals.js';
import { IS_STANDALONE } from '../../system/runtime.js';
import { writeWhole } from './open-file.js';
import type { Member } from './member.js';
import type { RestorePlan } from './plan.js';
import type { Archive, LoadedArchive } from './unpack.js';
import type { StreamedArchive } from './unpack-streamed.js';

type Files = ReadonlyMap<Member, string | Buffer>;

async function writeLoaded({ contents }: LoadedArchive, files: Files): Promise<void> {
  // Bun writes a whole file in one task on another core. Node takes three trips, which is slower than waiting.
  const write = IS_STANDALONE ? promises.writeFile : writeFileSync;
  const results = await Promise.allSettled(
    Array.from(files, async ([member, path]) => {
      try {
        // With `wx`, Bun also truncates the file.
        await write(path, contents.get(member)!, { flag: 'ax', mode: member.mode });
      } catch (error) {
        if (errorCode(error) !== 'EEXIST') orUndefined(() => unlinkSync(path));
        throw error;
      }
    }),
  );
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

async function writeStreamed(archive: StreamedArchive, files: Files): Promise<void> {
  let current: { readonly path: string | Buffer; readonly descriptor: number } | undefined;
  const close = (): void => {
    const descriptor = current?.descriptor;
    current = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  };
  listenForSignals();
  const removeUnfinished = atExit(() => {
    const path = current?.path;
    orUndefined(close);
    if (path) orUndefined(() => unlinkSync(path));
  });
  try {
    await archive.stream({
      open(member) {
        const path = files.get(member);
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
    if (!isMasked.has(mode)) isMasked.set(mode, (lstatSync(path).mode & 0o777) !== mode);
    if (isMasked.get(mode)) chmodSync(path, mode);
  }
}

export async function writeFiles(archive: Archive, { members }: RestorePlan): Promise<void> {
  const files = new Map<Member, string | Buffer>();
  for (const [path, member] of members) if (member.type === 'file') files.set(member, nativePath(path));
  await ('contents' in archive ? writeLoaded(archive, files) : writeStreamed(archive, files));
  undoUmask(files);
}
