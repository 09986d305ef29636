// Lists the files that some patterns match, reading only the directories that may hold a match.
import { realpathSync, type Stats, statSync } from 'node:fs';
import { orUndefined } from '../system/os-error.js';
import { entriesOf, type Entry, entryAt } from './entries.js';
import type { Folder } from './listing.js';
import { decodeName, isWithin, nativePath, parentPath, slashed } from './paths.js';
import type { Position } from './position.js';

/** Whether a name that the patterns match stays in the set. `isDirectory` is undefined if the caller does not know. */
export type NameFilter = (name: string, isDirectory: boolean | undefined) => boolean;

/** Gives the filter for the names in a directory. `entries` are given if the whole directory has just been listed. */
export type PathFilter = (directory: string, entries?: readonly Entry[]) => NameFilter;

export interface WalkOptions {
  readonly filter?: PathFilter | undefined;
  /** Whether a link stands for its target, and only files are listed. If not, links and directories are listed too. */
  readonly followsLinks: boolean;
  /** Whether a link that leads nowhere is listed all the same. */
  readonly listsBrokenLinks?: boolean;
  /** Leaves out what this matcher matches. */
  readonly except?: Position | undefined;
  /** Ends the walk soon after it has found something. */
  readonly stopsEarly?: boolean;
  /** Gains the prefix of each directory in and below which the walk has listed every file. */
  readonly wholeDirectories?: Set<string> | undefined;
}

function targetOf(path: string): Stats | undefined {
  return orUndefined(() => statSync(nativePath(path), { throwIfNoEntry: false }));
}

function realPath(path: string): string {
  return slashed(orUndefined(() => decodeName(realpathSync.native(nativePath(path), 'buffer'))) ?? path);
}

class Walk {
  readonly folders: Folder[] = [];
  /** The real directories that hold the links through which the walk got here. */
  private readonly linkHolders: string[] = [];
  private readonly linkTargets = new Map<string, Position[]>();

  constructor(private readonly options: WalkOptions) {}

  /** `prefix` is the directory, with a slash at its end. Returns whether every file in and below it has been listed. */
  directory(prefix: string, position: Position, except: Position | undefined): boolean {
    const { followsLinks, listsBrokenLinks = false, stopsEarly, filter } = this.options;
    const { isOpen, spelledNames } = position;
    const entries = isOpen ? entriesOf(prefix) : [];
    const directories: string[] = [];
    for (const name of spelledNames) {
      // A directory on the way to a pattern's base is entered unseen. Any other name that a pattern spells out is
      // looked up directly, since the listing may have it in another letter case.
      if (!isOpen && !position.includes(name)) directories.push(name);
      else if (!entries.some((entry) => entry.name === name)) {
        const entry = entryAt(prefix, name);
        if (entry) entries.push(entry);
      }
    }

    const keeps = entries.length > 0 ? filter?.(parentPath(prefix), isOpen ? entries : undefined) : undefined;
    const names: string[] = [];
    const links: string[] = [];
    for (const entry of entries) {
      const { name } = entry;
      if (keeps && !keeps(name, entry.isDirectory())) continue;
      let isListed = entry.isFile();
      if (!isListed && entry.isDirectory()) {
        directories.push(name);
        isListed = !followsLinks;
      } else if (!isListed && entry.isSymbolicLink()) {
        const target = followsLinks ? targetOf(prefix + name) : undefined;
        const isWayThrough = spelledNames.includes(name) && !position.includes(name);
        if (followsLinks ? target?.isDirectory() : isWayThrough) links.push(name);
        isListed = !followsLinks || (target?.isFile() ?? listsBrokenLinks);
      }
      if (isListed && position.includes(name) && !except?.includes(name)) names.push(name);
    }
    if (names.length > 0) this.folders.push({ prefix, names: names.sort() });

    let isWhole = isOpen && followsLinks && names.length + directories.length === entries.length;
    for (const name of directories.sort())
      if ((stopsEarly && this.folders.length > 0) || !this.descend(prefix, name, position, except)) isWhole = false;
    for (const name of links.sort()) this.follow(prefix, name, position, except);
    if (isWhole) this.options.wholeDirectories?.add(prefix);
    return isWhole;
  }

  private descend(prefix: string, name: string, position: Position, except: Position | undefined): boolean {
    const inner = position.enter(name);
    if (!inner.mayIncludeBelow) return false;
    const innerExcept = except?.enter(name);
    if (innerExcept?.includesAllBelow) return false;
    return this.directory(`${prefix}${name}/`, inner, innerExcept?.mayIncludeBelow ? innerExcept : undefined);
  }

  private follow(prefix: string, name: string, position: Position, except: Position | undefined): void {
    if (!position.enter(name).mayIncludeBelow) return;
    const isSpelled = position.spelledNames.includes(name);
    this.linkHolders.push(realPath(prefix));
    const real = realPath(prefix + name);
    const isLoop = this.linkHolders.some((holder) => isWithin(holder, real));
    if (isSpelled || (!isLoop && this.mayRevisit(real, position.enter(name))))
      this.descend(prefix, name, position, except);
    this.linkHolders.pop();
  }

  /**
   * Links within links, as in pnpm's `node_modules`, can lead to one directory in more ways than could ever be walked.
   * Such a link is followed only to a directory that no link has led to yet.
   */
  private mayRevisit(target: string, position: Position): boolean {
    const visits = this.linkTargets.get(target) ?? [];
    if (visits.some((visit) => visit.equals(position))) return this.linkHolders.length === 1;
    this.linkTargets.set(target, [...visits, position]);
    return true;
  }
}

/** The order of the result depends only on the patterns and the names. `start` is the position at `prefix`. */
export function walk(prefix: string, start: Position, options: WalkOptions): Folder[] {
  const walker = new Walk(options);
  walker.directory(prefix, start, options.except);
  return walker.folders;
}
