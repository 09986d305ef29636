// Some files as they were at one time.
import { sha256 } from '../system/files/sha256.js';
import { Stamps } from './stamps.js';

/** In place of the hash of a file that is known by its stamp alone. */
export const UNREAD = '';

export interface Difference {
  readonly name: string;
  readonly kind: 'changed' | 'new' | 'gone';
}

/** A snapshot as it is stored. Long strings parse far more quickly than many small values. */
export interface StoredSnapshot {
  readonly takenAt: number;
  readonly digest: string;
  readonly unreadDigest: string;
  readonly names: readonly string[];
  readonly hashes: string;
  readonly stamps: string;
}

export class Snapshot {
  readonly takenAt: number;
  readonly names: readonly string[];
  /** Of the names, contents and execute bits of what was read. It is the same on every machine. */
  readonly digest: string;
  /** Of the names and stamps of what was not. Empty if everything was. */
  readonly unreadDigest: string;
  private hashes: readonly string[] | undefined;
  private indexes: Map<string, number> | undefined;

  private constructor(
    private readonly stored: Omit<StoredSnapshot, 'stamps'>,
    readonly stamps: Stamps,
  ) {
    this.takenAt = stored.takenAt;
    this.names = stored.names;
    this.digest = stored.digest;
    this.unreadDigest = stored.unreadDigest;
  }

  static of(takenAt: number, names: readonly string[], stamps: Stamps, hashes: readonly string[]): Snapshot {
    const read: (string | number)[] = [];
    const unread: (string | number)[] = [];
    for (const [index, hash] of hashes.entries()) {
      if (hash === UNREAD) unread.push(names[index]!, stamps.size(index), stamps.changedAt(index));
      else read.push(names[index]!, hash, stamps.kind(index) === 'file' ? stamps.permissions(index) & 0o100 : 1);
    }
    const digest = sha256(JSON.stringify(read));
    const unreadDigest = unread.length === 0 ? '' : sha256(JSON.stringify(unread));
    return new Snapshot({ takenAt, digest, unreadDigest, names, hashes: hashes.join() }, stamps);
  }

  /** Undefined if `value` is not what `toJSON` gives. */
  static parse(value: unknown): Snapshot | undefined {
    const stored = Object(value) as StoredSnapshot;
    const { takenAt, digest, unreadDigest, names, hashes, stamps } = stored;
    const areTexts = (texts: unknown): boolean =>
      Array.isArray(texts) && texts.every((text) => typeof text === 'string');
    if (typeof takenAt !== 'number' || !areTexts(names) || !areTexts([digest, unreadDigest, hashes, stamps]))
      return undefined;
    const decoded = Stamps.decode(stamps, names.length);
    return decoded && new Snapshot(stored, decoded);
  }

  toJSON(): StoredSnapshot {
    return { ...this.stored, stamps: this.stamps.encode() };
  }

  hashAt(index: number): string {
    return (this.hashes ??= this.stored.hashes.split(','))[index] ?? UNREAD;
  }

  indexOf(name: string): number | undefined {
    return (this.indexes ??= new Map(this.names.map((each, index) => [each, index]))).get(name);
  }

  /** How `later` differs from this. Of the permissions, only those in `mask` count. */
  *differences(later: Snapshot, mask: number): Generator<Difference> {
    if (later === this) return;
    for (const [at, name] of later.names.entries()) {
      const index = this.names[at] === name ? at : this.indexOf(name);
      if (index === undefined) yield { name, kind: 'new' };
      else if (!later.stamps.kind(at) && this.stamps.kind(index)) yield { name, kind: 'gone' };
      else if (!this.isSame(index, later, at, mask)) yield { name, kind: 'changed' };
    }
    for (const [index, name] of this.names.entries())
      if (later.names[index] !== name && later.indexOf(name) === undefined) yield { name, kind: 'gone' };
  }

  private isSame(index: number, later: Snapshot, at: number, mask: number): boolean {
    const hash = this.hashAt(index);
    if (hash === UNREAD || later.hashAt(at) === UNREAD) return this.stamps.isSame(index, later.stamps, at);
    return (
      hash === later.hashAt(at) &&
      this.stamps.kind(index) === later.stamps.kind(at) &&
      ((this.stamps.permissions(index) ^ later.stamps.permissions(at)) & mask) === 0
    );
  }
}
