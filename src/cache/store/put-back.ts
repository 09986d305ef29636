// Carries out a restore. No file takes the place of another, and links come last, so that nothing is overwritten
// or written through a link even where two names mean one file, as they can on macOS and Windows.
import { chmodSync, existsSync, mkdirSync, rmdirSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { isWithin, nativePath, parentPath } from '../../fileset/paths.js';
import { isBuildInfo } from '../../fileset/scratch.js';
import { isDirectory } from '../../system/files/files.js';
import { isTaken } from '../../system/files/move.js';
import { errorCode } from '../../system/os-error.js';
import { HOST } from '../../system/platform.js';
import { listenForSignals } from '../../system/process/signals.js';
import { Drafts } from './drafts.js';
import type { RestoreTarget } from './outputs.js';
import type { Steps } from './plan.js';
import type { Archive } from './unpack.js';

const OWNER_ALL = 0o700;

/** Makes read-only output directories writable, and notes their former modes in `modes`. */
function unlockDirectories({ existing }: Steps, modes: Map<string, number>): void {
  for (const [path, stats] of existing) {
    if (!stats.isDirectory() || (stats.mode & OWNER_ALL) === OWNER_ALL) continue;
    chmodSync(nativePath(path), stats.mode | OWNER_ALL);
    modes.set(path, stats.mode);
  }
}

function removeExisting(
  { existing, removals, directories }: Steps,
  target: RestoreTarget,
  modes: Map<string, number>,
): void {
  const needed = new Set(directories);
  const deepestFirst = [...removals].sort().reverse();
  const files = deepestFirst.filter((path) => !existing.get(path)!.isDirectory());
  // tsc's notes go first, so that they never describe files that a killed restore has taken away.
  target.remove([...new Set([...files.filter(isBuildInfo), ...files])]);
  for (const path of deepestFirst)
    if (existing.get(path)!.isDirectory() && !needed.has(path) && removeIfEmpty(path)) modes.delete(path);
}

/** A directory stays if it holds files that are not the recipe's own. */
function removeIfEmpty(directory: string): boolean {
  try {
    rmdirSync(nativePath(directory));
    return true;
  } catch (error) {
    if (errorCode(error) === 'ENOTEMPTY' || errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

type Link = readonly [path: string, target: string];

/**
 * Windows lets anyone make a junction, but a symlink takes a privilege. A link to another link is made after its
 * target.
 */
function makeWindowsLinks(links: readonly Link[]): void {
  const destinationOf = ([path, target]: Link): string => resolve(parentPath(path), target);
  for (let waiting = links; waiting.length > 0;) {
    const ready = new Set(waiting.filter((link) => existsSync(destinationOf(link))));
    for (const link of ready.size > 0 ? ready : waiting) {
      const [path, target] = link;
      if (isDirectory(destinationOf(link))) symlinkSync(destinationOf(link), path, 'junction');
      else symlinkSync(target, path, 'file');
    }
    waiting = ready.size > 0 ? waiting.filter((link) => !ready.has(link)) : [];
  }
}

function makeLinks({ members }: Steps): void {
  const links: Link[] = [];
  for (const [path, { type, target }] of members) if (type === 'symlink') links.push([path, target]);
  if (HOST === 'windows') makeWindowsLinks(links);
  else for (const [path, target] of links) symlinkSync(nativePath(target), nativePath(path));
}

/** The deepest directories come first, while their parents can still be entered. */
function setModes(modes: ReadonlyMap<string, number>): void {
  for (const path of [...modes.keys()].sort().reverse()) chmodSync(nativePath(path), modes.get(path)! & 0o7777);
}

/** Returns the hashes of the files that were written from memory, by path. */
export async function putBack(archive: Archive, steps: Steps, target: RestoreTarget): Promise<Map<string, string>> {
  const modes = new Map<string, number>();
  // Without a listener, a signal would end jr between two steps.
  listenForSignals();
  const [first] = steps.directories;
  const isAllInFirst = first && [...steps.directories, ...steps.members.keys()].every((path) => isWithin(path, first));
  const drafts = new Drafts(target.drafts, isAllInFirst ? first : undefined);
  try {
    const made = new Set(steps.directories.filter((path) => drafts.addDirectory(path)));
    const hashes = await drafts.addFiles(archive, steps.members);
    unlockDirectories(steps, modes);
    removeExisting(steps, target, modes);
    // Where names ignore case, `parts` seemed to exist until the stale `Parts` was removed.
    for (const path of steps.directories.filter((each) => !made.has(each) && !isTaken(nativePath(each)))) {
      mkdirSync(nativePath(path));
      made.add(path);
    }
    drafts.moveIntoPlace();
    makeLinks(steps);
    // A directory that someone else made keeps its mode.
    for (const path of steps.directories) {
      const member = steps.members.get(path);
      if (member && (made.has(path) || steps.removals.has(path))) modes.set(path, member.mode);
    }
    return hashes;
  } finally {
    drafts.discard();
    setModes(modes);
  }
}
