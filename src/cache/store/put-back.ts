// Carries out a restore. Files are created exclusively and links come last, so that nothing is overwritten
// or written through a link even where two names mean one file, as they can on macOS and Windows.
import { chmodSync, existsSync, lstatSync, mkdirSync, rmdirSync, symlinkSync, unlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { nativePath, parentPath } from '../../fileset/paths.js';
import { isDirectory } from '../../system/files/files.js';
import { errorCode } from '../../system/os-error.js';
import { HOST } from '../../system/platform.js';
import type { Steps } from './plan.js';
import type { Archive } from './unpack.js';
import { writeFiles } from './write-files.js';

const OWNER_ALL = 0o700;

/** Makes read-only output directories writable, and notes their former modes in `modes`. */
function unlockDirectories({ existing }: Steps, modes: Map<string, number>): void {
  for (const [path, stats] of existing) {
    if (!stats.isDirectory() || (stats.mode & OWNER_ALL) === OWNER_ALL) continue;
    chmodSync(nativePath(path), stats.mode | OWNER_ALL);
    modes.set(path, stats.mode);
  }
}

function removeExisting({ existing, removals, directories }: Steps, modes: Map<string, number>): void {
  const needed = new Set(directories);
  for (const path of [...removals].sort().reverse()) {
    if (!existing.get(path)!.isDirectory()) unlinkSync(nativePath(path));
    else if (!needed.has(path) && removeIfEmpty(path)) modes.delete(path);
  }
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

/** Returns false if the directory was there already. */
function makeDirectory(path: string): boolean {
  try {
    mkdirSync(nativePath(path));
    return true;
  } catch (error) {
    if (errorCode(error) !== 'EEXIST' || !lstatSync(nativePath(path)).isDirectory()) throw error;
    return false;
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
export async function putBack(archive: Archive, steps: Steps): Promise<Map<string, string>> {
  const modes = new Map<string, number>();
  try {
    unlockDirectories(steps, modes);
    removeExisting(steps, modes);
    // A directory that someone else made keeps its mode.
    const own = steps.directories.filter((path) => makeDirectory(path) || steps.removals.has(path));
    const hashes = await writeFiles(archive, steps);
    makeLinks(steps);
    for (const path of own) {
      const member = steps.members.get(path);
      if (member) modes.set(path, member.mode);
    }
    return hashes;
  } finally {
    setModes(modes);
  }
}
