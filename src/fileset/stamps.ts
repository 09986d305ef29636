// What `stat` says of many files, in one array, so that they can be hashed and stored as bytes.
import type { Stats } from 'node:fs';
import { type StatFields, statFields } from '../system/files/stat-fields.js';
import { sleep } from '../system/sleep.js';
import type { ThreadJob } from '../system/threads/job.js';
import { countOf, type Folder } from './listing.js';
import { nativePath } from './paths.js';
import { type Stamp, type StampChange, stampChange } from './stamp.js';

const [SIZE, MODIFIED, CHANGED, INODE, MODE] = [0, 1, 2, 3, 4];
const FIELDS = 5;

/** A file may change again within one tick of its file system's clock without its times changing. */
const FINE_TICK_MS = 25;
export const COARSE_TICK_MS = 2000;
/** A file server's clock may be any distance ahead of ours. */
const LONGEST_WAIT_MS = 2000;

const TYPE_BITS = 0o170000;
const DIRECTORY = 0o040000;
const KINDS = new Map<number, Kind>([
  [0o100000, 'file'],
  [0o120000, 'link'],
  [DIRECTORY, 'directory'],
]);

export type Kind = 'file' | 'link' | 'directory';

interface Columns {
  readonly numbers: Float64Array;
  /** When each file was created. These times are taken only of outputs, and are never stored. */
  readonly births: Float64Array | undefined;
  settleAt: number;
}

function settlingTime(changed: number): number {
  return changed + (changed % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS);
}

/**
 * Waits until `time`, the `settleAt` of some stamps. From then on, a write to any of their files is sure to change its
 * stamp.
 */
export async function waitUntilSettled(time: number): Promise<void> {
  const wait = Math.ceil(time - Date.now());
  if (wait > 0 && wait <= LONGEST_WAIT_MS) await sleep(wait);
}

function statsOf(path: string | Buffer, followsLinks: boolean): StatFields | undefined {
  try {
    return statFields(followsLinks ? 'stat' : 'lstat', path);
  } catch {
    // A link that leads nowhere is stamped as a link.
    return followsLinks ? statsOf(path, false) : undefined;
  }
}

/** Fills in the stamps of one folder's files from `start` on. */
function stampFolder({ prefix, names }: Folder, followsLinks: boolean, into: Columns, start: number): void {
  const { numbers, births } = into;
  const isText = typeof nativePath(prefix + names.join('/')) === 'string';
  let { settleAt } = into;
  for (let index = 0; index < names.length; index++) {
    const path = prefix + names[index]!;
    const stats = statsOf(isText ? path : nativePath(path), followsLinks);
    if (!stats) continue;
    const at = (start + index) * FIELDS;
    numbers[at + MODE] = stats.mode;
    if (births) births[start + index] = stats.birthtimeMs;
    // A directory's times are left out, since they change with every file that is added to it.
    if ((stats.mode & TYPE_BITS) === DIRECTORY) continue;
    numbers[at + SIZE] = stats.size;
    numbers[at + MODIFIED] = stats.mtimeMs;
    numbers[at + CHANGED] = stats.ctimeMs;
    numbers[at + INODE] = stats.ino;
    settleAt = Math.max(settleAt, settlingTime(stats.ctimeMs));
  }
  into.settleAt = settleAt;
}

function emptyColumns(count: number, hasBirths: boolean): Columns {
  const births = hasBirths ? new Float64Array(count) : undefined;
  return { numbers: new Float64Array(count * FIELDS), births, settleAt: 0 };
}

function columnsOf(folders: readonly Folder[], followsLinks: boolean): Columns {
  const columns = emptyColumns(countOf(folders), !followsLinks);
  let start = 0;
  for (const folder of folders) {
    stampFolder(folder, followsLinks, columns, start);
    start += folder.names.length;
  }
  return columns;
}

export const TAKE_STAMPS: ThreadJob<{ folders: readonly Folder[]; followsLinks: boolean }, Columns> = {
  name: 'take stamps',
  run: ({ folders, followsLinks }) => columnsOf(folders, followsLinks),
};

export class Stamps {
  private constructor(
    private readonly numbers: Float64Array,
    /**
     * The time from which any change to a file is sure to show in its stamp. Stamps that come from a record have no
     * such time.
     */
    readonly settleAt: number = Infinity,
    private readonly births?: Float64Array,
  ) {}

  /** The stamp of a file that is not there has no kind. */
  static take(folders: readonly Folder[], followsLinks: boolean): Stamps {
    return Stamps.join([columnsOf(folders, followsLinks)]);
  }

  /** Puts together what `TAKE_STAMPS` gave for each batch. */
  static join(batches: readonly Columns[]): Stamps {
    const first = batches[0]!;
    if (batches.length === 1) return new Stamps(first.numbers, first.settleAt, first.births);
    const count = batches.reduce((sum, { numbers }) => sum + numbers.length / FIELDS, 0);
    const { numbers, births } = emptyColumns(count, first.births !== undefined);
    let start = 0;
    for (const batch of batches) {
      numbers.set(batch.numbers, start * FIELDS);
      births?.set(batch.births!, start);
      start += batch.numbers.length / FIELDS;
    }
    return new Stamps(numbers, Math.max(...batches.map(({ settleAt }) => settleAt)), births);
  }

  /** Makes stamps for files that are not there yet. These stamps have no times. */
  static expect(files: readonly { kind: Kind; permissions: number; size: number }[]): Stamps {
    const numbers = new Float64Array(files.length * FIELDS);
    const types = new Map(Array.from(KINDS, ([bits, kind]) => [kind, bits]));
    for (const [index, { kind, permissions, size }] of files.entries()) {
      numbers[index * FIELDS + MODE] = types.get(kind)! | permissions;
      numbers[index * FIELDS + SIZE] = size;
    }
    return new Stamps(numbers);
  }

  /** Returns undefined unless `text` holds `count` stamps. */
  static decode(text: string, count: number): Stamps | undefined {
    const stamps = new Stamps(new Float64Array(count * FIELDS));
    const { bytes } = stamps;
    return text.length === Math.ceil(bytes.length / 3) * 4 && bytes.write(text, 'base64') === bytes.length
      ? stamps
      : undefined;
  }

  select(indexes: readonly number[]): Stamps {
    const numbers = new Float64Array(indexes.length * FIELDS);
    for (const [at, index] of indexes.entries())
      numbers.set(this.numbers.subarray(index * FIELDS, (index + 1) * FIELDS), at * FIELDS);
    return new Stamps(numbers);
  }

  encode(): string {
    return this.bytes.toString('base64');
  }

  at(index: number): Stamp {
    const field = (offset: number): number => this.field(index, offset);
    return {
      size: field(SIZE),
      mtimeMs: field(MODIFIED),
      ctimeMs: field(CHANGED),
      ino: field(INODE),
      mode: field(MODE),
    };
  }

  /** What happened to the file at `index` by the time that `later` stamped it, at `laterIndex`. */
  changeAt(index: number, later: Stamps, laterIndex: number): StampChange {
    return stampChange(this.at(index), later.at(laterIndex));
  }

  isSame(index: number, other: Stamps, otherIndex: number): boolean {
    return this.changeAt(index, other, otherIndex) === 'none';
  }

  /** Whether the file that `stats` describes is still as it was stamped. */
  describes(index: number, stats: Stats): boolean {
    if (stats.isDirectory()) return this.field(index, MODE) === stats.mode;
    return stampChange(this.at(index), stats) === 'none';
  }

  kind(index: number): Kind | undefined {
    return KINDS.get(this.field(index, MODE) & TYPE_BITS);
  }

  inode(index: number): number {
    return this.field(index, INODE);
  }

  createdAt(index: number): number | undefined {
    return this.births?.[index];
  }

  size(index: number): number {
    return this.field(index, SIZE);
  }

  permissions(index: number): number {
    return this.field(index, MODE) & 0o777;
  }

  modifiedAt(index: number): number {
    return this.field(index, MODIFIED);
  }

  changedAt(index: number): number {
    return this.field(index, CHANGED);
  }

  settlesAt(index: number): number {
    return settlingTime(this.field(index, CHANGED));
  }

  private field(index: number, field: number): number {
    return this.numbers[index * FIELDS + field]!;
  }

  get bytes(): Buffer {
    return Buffer.from(this.numbers.buffer);
  }
}
