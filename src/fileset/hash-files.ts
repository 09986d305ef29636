// The job of reading and hashing some files.
import { sha256OfFile } from '../system/files/sha256.js';
import { type Failure, failureOf, type ThreadJob } from '../system/threads/job.js';
import { nativePath } from './paths.js';

export interface FilesToHash {
  readonly paths: string[];
  readonly sizes: number[];
}

/** The job returns each file's hash, or the reason why the file could not be read. */
export const HASH_FILES: ThreadJob<FilesToHash, (string | Failure)[]> = {
  name: 'hash files',
  async run({ paths, sizes }) {
    const hashes: (string | Failure)[] = [];
    for (let index = 0; index < paths.length; index++) {
      try {
        const hash = sha256OfFile(nativePath(paths[index]!), sizes[index]!);
        hashes.push(typeof hash === 'string' ? hash : await hash);
      } catch (error) {
        hashes.push(failureOf(error));
      }
    }
    return hashes;
  },
};
