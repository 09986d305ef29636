// Takes snapshots. A file is not read again if its stamp is the same as in an earlier snapshot.
import { readlinkSync } from 'node:fs';
import { sha256 } from '../system/files/sha256.js';
import { errorOf, type Failure, failureOf } from '../system/threads/job.js';
import { hashInBatches, stampInBatches } from './batches.js';
import { type Folder, pathsOf } from './listing.js';
import { isInPackages, nativePath } from './paths.js';
import { digestOf, type Files, Snapshot, UNREAD } from './snapshot.js';
import { type Kind, Stamps, waitUntilSettled } from './stamps.js';

/** Outputs beyond these bounds are known by their stamps alone. */
const MOST_OUTPUTS_READ = 2000;
const MOST_OUTPUT_BYTES_READ = 64 * 1024 * 1024;

export interface Listing {
  readonly folders: readonly Folder[];
  /** The name under which a path is recorded. */
  nameOf(path: string): string;
}

/** Files that jr has just written, and need not read back. */
export interface Written {
  readonly startedAt: number;
  /** The hash of each file, by path. */
  readonly hashes: ReadonlyMap<string, string>;
}

/** A file, link or directory that is about to be written. */
export interface ExpectedFile {
  readonly path: string;
  readonly kind: Kind;
  readonly permissions: number;
  readonly size: number;
  /** The hash of a file's contents, or of a link's target. */
  readonly hash: string;
}

interface Rules {
  readonly written?: Written | undefined;
  readonly followsLinks: boolean;
  /** Which of the files to read. */
  choose(names: readonly string[], stamps: Stamps): (index: number) => boolean;
  onUnreadable(name: string, error: unknown): void;
}

function stampDigestOf(folders: readonly Folder[], stamps: Stamps): string {
  const paths = folders.map(({ prefix, names }) => `${prefix}\0${names.join('/')}\0`);
  return digestOf(paths.join('') + sha256(stamps.bytes));
}

function knownHash(known: Snapshot, name: string, stamps: Stamps, index: number): string {
  const at = known.names[index] === name ? index : known.indexOf(name);
  const isTrusted =
    at !== undefined && stamps.isSame(index, known.stamps, at) && stamps.settlesAt(index) <= known.summary.takenAt;
  return isTrusted ? known.hashAt(at) : UNREAD;
}

function hashOfLink(path: string): string | Failure {
  try {
    return sha256(readlinkSync(nativePath(path), 'buffer'));
  } catch (error) {
    return failureOf(error);
  }
}

/** Fills in the hashes at `indexes`, as far as the files can be read. */
async function readHashes(
  indexes: number[],
  paths: string[],
  files: Files & { hashes: string[] },
  rules: Rules,
): Promise<void> {
  const { names, stamps, hashes } = files;
  const note = (index: number, result: string | Failure): void => {
    if (typeof result === 'string') hashes[index] = result;
    else if (result.code !== 'ENOENT') rules.onUnreadable(names[index]!, errorOf(result));
  };
  const regular: number[] = [];
  for (const index of indexes) {
    const kind = stamps.kind(index);
    if (kind === 'file') regular.push(index);
    else note(index, kind === 'link' ? hashOfLink(paths[index]!) : (kind ?? 'missing'));
  }
  const sizes = regular.map((index) => stamps.size(index));
  const results = await hashInBatches({ paths: regular.map((index) => paths[index]!), sizes });
  results.forEach((result, at) => note(regular[at]!, result));
}

async function survey({ folders, nameOf }: Listing, known: Snapshot | undefined, rules: Rules): Promise<Snapshot> {
  const takenAt = rules.written?.startedAt ?? Date.now();
  const stamps = await stampInBatches(folders, rules.followsLinks);
  const stampDigest = stampDigestOf(folders, stamps);
  if (known?.summary.stampDigest === stampDigest && stamps.settleAt <= known.summary.takenAt) {
    // The names and stamps come from this survey, so they are right even if the stored list turns out to be damaged.
    const load = (): Files => ({ names: pathsOf(folders).map(nameOf), stamps, hashes: known.files.hashes });
    return new Snapshot(known.summary, load);
  }

  const paths = pathsOf(folders);
  const names = paths.map(nameOf);
  const isChosen = rules.choose(names, stamps);
  const unknown: number[] = [];
  const hashes = names.map((name, index) => {
    if (!isChosen(index)) return UNREAD;
    const hash = (known && knownHash(known, name, stamps, index)) || rules.written?.hashes.get(paths[index]!);
    if (!hash) unknown.push(index);
    return hash || UNREAD;
  });
  await readHashes(unknown, paths, { names, stamps, hashes }, rules);
  let settleAt = 0;
  for (let index = 0; index < hashes.length; index++)
    if (hashes[index] === UNREAD) settleAt = Math.max(settleAt, stamps.settlesAt(index));
  // A file that is not read is known only by its stamp, so jr waits until any further write would change that stamp.
  await waitUntilSettled(settleAt);
  return Snapshot.of(takenAt, stampDigest, { names, stamps, hashes });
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
  const candidates = [...names.keys()].filter((index) => !isInPackages(names[index]!));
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
export function surveyOutputs(listing: Listing, known: Snapshot | undefined, written?: Written): Promise<Snapshot> {
  return survey(listing, known, { followsLinks: false, written, choose: chooseOutputs, onUnreadable: () => undefined });
}

/** A sort key for the order of a walk, which lists all of a directory by name before it enters the subdirectories. */
function placeInWalk({ path }: ExpectedFile): string {
  const end = path.lastIndexOf('/');
  return `${path.slice(0, end).replaceAll('/', '\x01')}\0${path.slice(end + 1)}`;
}

/** The snapshot has the digest that `surveyOutputs` will give once these files are all the outputs. */
export function expectOutputs(given: readonly ExpectedFile[], nameOf: Listing['nameOf']): Snapshot {
  const byPlace = new Map(given.map((file) => [placeInWalk(file), file]));
  const files = [...byPlace.keys()].sort().map((place) => byPlace.get(place)!);
  const names = files.map(({ path }) => nameOf(path));
  const stamps = Stamps.expect(files);
  const isChosen = chooseOutputs(names, stamps);
  const hashes = files.map(({ kind, hash }, index) => (!isChosen(index) ? UNREAD : kind === 'directory' ? kind : hash));
  return Snapshot.of(Date.now(), '', { names, stamps, hashes });
}
