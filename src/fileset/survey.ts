// Takes snapshots. A file whose stamp is as an earlier snapshot has it is not read again.
import { readlinkSync } from 'node:fs';
import { sha256, sha256OfFile } from '../system/files/sha256.js';
import { errorCode } from '../system/os-error.js';
import { nativePath } from './paths.js';
import { Snapshot, UNREAD } from './snapshot.js';
import { Stamps } from './stamps.js';

/** Outputs beyond these bounds are known by their stamps alone. */
const MOST_OUTPUTS_READ = 2000;
const MOST_OUTPUT_BYTES_READ = 64 * 1024 * 1024;
const PACKAGES = /(?:^|\/)node_modules(?:\/|$)/;

/** How many files are read before signals and other recipes get a turn. */
const FILES_PER_TURN = 512;
/** A file server's clock may be any distance ahead of ours. */
const LONGEST_WAIT_MS = 2000;

/** Some files, by their paths and by the names under which they are recorded. */
export interface Listing {
  readonly paths: readonly string[];
  readonly names: readonly string[];
}

interface Rules {
  readonly followsLinks: boolean;
  /** Which of the files to read. */
  choose(names: readonly string[], stamps: Stamps): (index: number) => boolean;
  onUnreadable(name: string, error: unknown): void;
}

function isUnchanged(known: Snapshot, names: readonly string[], stamps: Stamps): boolean {
  return (
    stamps.settleAt <= known.takenAt &&
    stamps.equals(known.stamps) &&
    names.every((name, index) => name === known.names[index])
  );
}

function knownHash(known: Snapshot, name: string, stamps: Stamps, index: number): string {
  const at = known.names[index] === name ? index : known.indexOf(name);
  const isTrusted =
    at !== undefined && stamps.isSame(index, known.stamps, at) && stamps.settlesAt(index) <= known.takenAt;
  return isTrusted ? known.hashAt(at) : UNREAD;
}

function hashOf(path: string, stamps: Stamps, index: number): string | Promise<string> {
  const kind = stamps.kind(index);
  if (kind === 'file') return sha256OfFile(nativePath(path), stamps.size(index));
  return kind === 'link' ? sha256(readlinkSync(nativePath(path), 'buffer')) : (kind ?? 'missing');
}

/** Returns `known` itself if there is nothing to add to it. */
async function survey({ paths, names }: Listing, known: Snapshot | undefined, rules: Rules): Promise<Snapshot> {
  const takenAt = Date.now();
  const stamps = Stamps.take(paths, rules.followsLinks);
  if (known && isUnchanged(known, names, stamps)) return known;
  const isChosen = rules.choose(names, stamps);
  const hashes: string[] = [];
  let filesRead = 0;
  let settleAt = 0;
  for (const [index, name] of names.entries()) {
    const reads = isChosen(index);
    let hash = known && reads ? knownHash(known, name, stamps, index) : UNREAD;
    if (reads && hash === UNREAD) {
      if (++filesRead % FILES_PER_TURN === 0) await new Promise(setImmediate);
      try {
        const result = hashOf(paths[index]!, stamps, index);
        hash = typeof result === 'string' ? result : await result;
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') rules.onUnreadable(name, error);
      }
    }
    if (hash === UNREAD) settleAt = Math.max(settleAt, stamps.settlesAt(index));
    hashes.push(hash);
  }
  // Nothing may write to an unread file until that is sure to change its stamp.
  const wait = Math.ceil(settleAt - Date.now());
  if (wait > 0 && wait <= LONGEST_WAIT_MS) await new Promise((resolve) => setTimeout(resolve, wait));
  return Snapshot.of(takenAt, names, stamps, hashes);
}

/** Reads every file, through links. */
export function surveyInputs(
  listing: Listing,
  known: Snapshot | undefined,
  onUnreadable: Rules['onUnreadable'],
): Promise<Snapshot> {
  return survey(listing, known, { followsLinks: true, choose: () => () => true, onUnreadable });
}

/** The choice depends only on names and sizes, so that the same outputs have the same digest anywhere. */
function chooseOutputs(names: readonly string[], stamps: Stamps): (index: number) => boolean {
  const candidates = [...names.keys()].filter((index) => !PACKAGES.test(names[index]!));
  const chosen = new Set<number>();
  let bytes = 0;
  for (const index of candidates.length > MOST_OUTPUTS_READ ? [] : candidates) {
    if (bytes + stamps.size(index) > MOST_OUTPUT_BYTES_READ) continue;
    bytes += stamps.size(index);
    chosen.add(index);
  }
  return (index) => chosen.has(index);
}

/** Takes links and directories as they are, and reads files only where that is cheap. */
export function surveyOutputs(listing: Listing, known: Snapshot | undefined): Promise<Snapshot> {
  return survey(listing, known, { followsLinks: false, choose: chooseOutputs, onUnreadable: () => undefined });
}
