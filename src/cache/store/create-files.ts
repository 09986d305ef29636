// The job of creating the files of an archive that is in memory.
import { closeSync, openSync } from 'node:fs';
import { nativePath } from '../../fileset/paths.js';
import { sha256 } from '../../system/files/sha256.js';
import { freeMemory } from '../../system/free-memory.js';
import type { ThreadJob } from '../../system/threads/job.js';
import { writeWhole } from './open-file.js';

/** Each file has the same index in every list. Lists of plain values are quicker to copy than a list of objects. */
export interface FilesToCreate {
  readonly tar: Uint8Array;
  readonly paths: string[];
  readonly modes: number[];
  /** The offset in `tar` of each file's contents. */
  readonly starts: number[];
  readonly sizes: number[];
}

function createFile(path: string | Buffer, mode: number, contents: Uint8Array): void {
  const descriptor = openSync(path, 'wx', mode);
  try {
    writeWhole(descriptor, contents);
  } finally {
    closeSync(descriptor);
  }
}

/** The job returns the hash of each file, so that jr need not read the files back. */
export const CREATE_FILES: ThreadJob<FilesToCreate, string[]> = {
  name: 'create files',
  mustFinish: true,
  run: ({ tar, paths, modes, starts, sizes }) =>
    paths.map((path, index) => {
      const contents = new Uint8Array(tar.buffer, tar.byteOffset + starts[index]!, sizes[index]);
      createFile(nativePath(path), modes[index]!, contents);
      return sha256(contents);
    }),
  free: ({ tar }) => freeMemory(tar),
};
