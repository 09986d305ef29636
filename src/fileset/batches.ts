// Cuts the work on many files into batches, which threads share.
import { IS_STANDALONE } from '../system/runtime.js';
import { Bundler } from '../system/threads/bundles.js';
import type { Failure } from '../system/threads/job.js';
import { hasWorkers } from '../system/threads/pool.js';
import { type FilesToHash, HASH_FILES } from './hash-files.js';
import { countOf, type Folder, shortened } from './listing.js';
import { Stamps, TAKE_STAMPS } from './stamps.js';

/** These are rough times in microseconds. A batch is short, since signals wait for the main thread to finish it. */
const BATCH_COST = 3000;
const STAMP_COST = 4;
const OPEN_COST = 10;
const BYTE_COST = 0.001;

/**
 * With more files than this, shorter paths save time. Paths for `lstat` are not shortened, since Bun makes them long
 * again.
 */
const MANY = 50;

const stamping = new Bundler(TAKE_STAMPS);
const hashing = new Bundler(HASH_FILES);

export async function stampInBatches(given: readonly Folder[], followsLinks: boolean): Promise<Stamps> {
  const all = followsLinks && countOf(given) > MANY ? shortened(given) : given;
  // On Node, the main thread can take all the stamps in less time than a worker needs to start.
  if (!IS_STANDALONE && !hasWorkers()) return Stamps.take(all, followsLinks);
  const batches: Folder[][] = [[]];
  let cost = 0;
  for (const folder of all) {
    if (cost >= BATCH_COST) {
      batches.push([]);
      cost = 0;
    }
    batches.at(-1)!.push(folder);
    cost += folder.names.length * STAMP_COST;
  }
  const runs = batches.map((folders) => stamping.run({ folders, followsLinks }, countOf(folders) * STAMP_COST));
  return Stamps.join(await Promise.all(runs));
}

export async function hashInBatches({ paths, sizes }: FilesToHash): Promise<(string | Failure)[]> {
  const runs: Promise<(string | Failure)[]>[] = [];
  for (let start = 0, end = 0; start < paths.length; start = end) {
    let cost = 0;
    while (end < paths.length && cost < BATCH_COST) cost += OPEN_COST + sizes[end++]! * BYTE_COST;
    runs.push(hashing.run({ paths: paths.slice(start, end), sizes: sizes.slice(start, end) }, cost));
  }
  return (await Promise.all(runs)).flat();
}
