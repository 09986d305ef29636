// Snapshots as records hold them. Long strings parse far more quickly than many small values.
import { type Files, Snapshot, type Summary } from '../../fileset/snapshot.js';
import { Stamps } from '../../fileset/stamps.js';
import { orUndefined } from '../../system/os-error.js';

interface StoredFiles {
  readonly names: readonly string[];
  readonly hashes: string;
  readonly stamps: string;
}

export function isTexts(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((member) => typeof member === 'string');
}

export function storedFiles({ files: { names, hashes, stamps } }: Snapshot): StoredFiles {
  return { names, hashes: hashes.join(), stamps: stamps.encode() };
}

export function storedSnapshot(snapshot: Snapshot): Summary & StoredFiles {
  return { ...snapshot.summary, ...storedFiles(snapshot) };
}

function parseFiles(value: unknown): Files | undefined {
  const stored = Object(value) as StoredFiles;
  if (!isTexts(stored.names) || !isTexts([stored.hashes, stored.stamps])) return undefined;
  const stamps = Stamps.decode(stored.stamps, stored.names.length);
  return stamps && { names: stored.names, stamps, hashes: stored.hashes.split(',') };
}

function snapshotOf(value: unknown, load: () => Files): Snapshot | undefined {
  const { takenAt, stampDigest, digest, unreadDigest } = Object(value) as Summary;
  const isWhole = typeof takenAt === 'number' && isTexts([stampDigest, digest, unreadDigest]);
  return isWhole ? new Snapshot({ takenAt, stampDigest, digest, unreadDigest }, load) : undefined;
}

/** Returns undefined if `value` is not in the form that `storedSnapshot` gives. */
export function parseSnapshot(value: unknown): Snapshot | undefined {
  const files = parseFiles(value);
  return files && snapshotOf(value, () => files);
}

/**
 * Returns a snapshot whose list of files is fetched on first use. A damaged list counts as empty, so that every file
 * looks new.
 */
export function parseSummary(value: unknown, fetchFiles: () => unknown): Snapshot | undefined {
  return snapshotOf(
    value,
    () => parseFiles(orUndefined(fetchFiles)) ?? { names: [], stamps: Stamps.take([], false), hashes: [] },
  );
}
