// Some files as they were at one time.
import { sha256 } from '../system/files/sha256.js';
import { nativePath } from './paths.js';
import { Stamps } from './stamps.js';

/** This takes the place of the hash of a file that is known by its stamp alone. */
export const UNREAD = '';

export interface Difference {
  readonly name: string;
  readonly kind: 'changed' | 'new' | 'gone';
}

/** The part of a snapshot that is enough to see that nothing has changed. */
export interface Summary {
  readonly takenAt: number;
  /** The digest of the paths and stamps. */
  readonly stampDigest: string;
  /**
   * The digest of the names, contents and execute bits of the files that were read. It is the same on every machine.
   */
  readonly digest: string;
  /** The digest of the names and stamps of the files that were not read. It is empty if all files were read. */
  readonly unreadDigest: string;
}

/** Each file's name, and its stamp and hash at the same index. */
export interface Files {
  readonly names: readonly string[];
  readonly stamps: Stamps;
  readonly hashes: readonly string[];
}

/** The digest of a text that holds file names, which may not be UTF-8. */
export function digestOf(text: string): string {
  return sha256(nativePath(text));
}

export class Snapshot {
  private loaded: Files | undefined;
  private indexes: Map<string, number> | undefined;

  constructor(
    readonly summary: Summary,
    private readonly load: () => Files,
  ) {}

  static of(takenAt: number, stampDigest: string, files: Files): Snapshot {
    const { names, stamps, hashes } = files;
    let read = '';
    let unread = '';
    for (let index = 0; index < names.length; index++) {
      const hash = hashes[index]!;
      const isExecutable = stamps.kind(index) === 'file' && (stamps.permissions(index) & 0o100) !== 0;
      if (hash === UNREAD) unread += `${names[index]}\0${stamps.size(index)} ${stamps.changedAt(index)}\0`;
      else read += `${names[index]}\0${stamps.kind(index)} ${isExecutable} ${hash}\0`;
    }
    const summary = { takenAt, stampDigest, digest: digestOf(read), unreadDigest: unread && digestOf(unread) };
    return new Snapshot(summary, () => files);
  }

  static empty(): Snapshot {
    return Snapshot.of(0, '', { names: [], stamps: Stamps.take([], false), hashes: [] });
  }

  get files(): Files {
    return (this.loaded ??= this.load());
  }

  get names(): readonly string[] {
    return this.files.names;
  }

  get stamps(): Stamps {
    return this.files.stamps;
  }

  /** Whether the survey that made this snapshot found every file as `earlier` has it. */
  repeats(earlier: Snapshot | undefined): boolean {
    return this.summary === earlier?.summary;
  }

  hashAt(index: number): string {
    return this.files.hashes[index] ?? UNREAD;
  }

  indexOf(name: string): number | undefined {
    return (this.indexes ??= new Map(this.names.map((each, index) => [each, index]))).get(name);
  }

  /** A snapshot of some of the files. */
  select(indexes: readonly number[]): Snapshot {
    const names = indexes.map((index) => this.names[index]!);
    const hashes = indexes.map((index) => this.hashAt(index));
    return Snapshot.of(this.summary.takenAt, '', { names, hashes, stamps: this.stamps.select(indexes) });
  }

  /** How `later` differs from this snapshot. Only the permission bits in `mask` count. */
  *differences(later: Snapshot, mask: number): Generator<Difference> {
    if (later.repeats(this)) return;
    for (const [at, name] of later.names.entries()) {
      const index = this.names[at] === name ? at : this.indexOf(name);
      if (index === undefined) yield { name, kind: 'new' };
      else if (!later.stamps.kind(at) && this.stamps.kind(index)) yield { name, kind: 'gone' };
      else if (!this.isSame(index, later, at, mask)) yield { name, kind: 'changed' };
    }
    for (const [index, name] of this.names.entries())
      if (later.names[index] !== name && later.indexOf(name) === undefined) yield { name, kind: 'gone' };
  }

  /** Whether this snapshot's file at `index` equals the file that `later` has at `at`. */
  isSame(index: number, later: Snapshot, at: number, mask: number): boolean {
    const hash = this.hashAt(index);
    if (hash === UNREAD || later.hashAt(at) === UNREAD) return this.stamps.isSame(index, later.stamps, at);
    return (
      hash === later.hashAt(at) &&
      this.stamps.kind(index) === later.stamps.kind(at) &&
      ((this.stamps.permissions(index) ^ later.stamps.permissions(at)) & mask) === 0
    );
  }
}
