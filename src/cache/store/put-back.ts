// Carries out a plan. Files are created exclusively and links come last, so that nothing is overwritten
// or written through a link even where two names mean one file, as they can on macOS and Windows.
import { chmodSync, lstatSync, mkdirSync, rmdirSync, symlinkSync, unlinkSync } from 'node:fs';
import { nativePath } from '../../fileset/paths.js';
import { errorCode } from '../../system/os-error.js';
import type { Plan } from './plan.js';
import type { Archive } from './unpack.js';
import { writeFiles } from './write-files.js';

const OWNER_ALL = 0o700;

/** Makes read-only output directories writable, and notes in `modes` how they were. */
function unlockDirectories({ existing }: Plan, modes: Map<string, number>): void {
  for (const [path, stats] of existing) {
    if (!stats.isDirectory() || (stats.mode & OWNER_ALL) === OWNER_ALL) continue;
    chmodSync(nativePath(path), stats.mode | OWNER_ALL);
    modes.set(path, stats.mode);
  }
}

function removeExisting({ existing, directories }: Plan, modes: Map<string, number>): void {
  const needed = new Set(directories);
  for (const path of [...existing.keys()].sort().reverse()) {
    if (!existing.get(path)!.isDirectory()) unlinkSync(nativePath(path));
    else if (!needed.has(path) && removeIfEmpty(path)) modes.delete(path);
  }
}

/** A directory stays if it holds inputs or excluded files. */
function removeIfEmpty(directory: string): boolean {
  try {
    rmdirSync(nativePath(directory));
    return true;
  } catch (error) {
    if (errorCode(error) === 'ENOTEMPTY' || errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

function makeDirectory(path: string): void {
  try {
    mkdirSync(nativePath(path));
  } catch (error) {
    if (errorCode(error) !== 'EEXIST' || !lstatSync(nativePath(path)).isDirectory()) throw error;
  }
}

/** Deepest first, while its parents can still be entered. */
function setModes(modes: ReadonlyMap<string, number>): void {
  for (const path of [...modes.keys()].sort().reverse()) chmodSync(nativePath(path), modes.get(path)! & 0o7777);
}

export async function putBack(archive: Archive, plan: Plan): Promise<void> {
  const modes = new Map<string, number>();
  try {
    unlockDirectories(plan, modes);
    removeExisting(plan, modes);
    for (const path of plan.directories) makeDirectory(path);
    await writeFiles(archive, plan);
    for (const [path, { type, target }] of plan.members)
      if (type === 'symlink') symlinkSync(nativePath(target), nativePath(path));
    for (const path of plan.directories) {
      const member = plan.members.get(path);
      if (member) modes.set(path, member.mode);
    }
  } finally {
    setModes(modes);
  }
}
