// Lists what a matcher matches, reading only the directories that may hold some of it.
import { realpathSync, statSync } from 'node:fs';
import { orUndefined } from '../system/os-error.js';
import { entriesOf, type Entry, entryAt } from './entries.js';
import { decodeName, isWithin, nativePath, slashed } from './paths.js';
import type { Position } from './position.js';

export interface WalkOptions {
  /** Whether a link stands for its target, and only files count. If not, links and directories are listed too. */
  readonly followsLinks: boolean;
  /** Leaves out what this matcher matches. */
  readonly except?: Position | undefined;
  /** Ends the walk soon after it has found something. */
  readonly stopsEarly?: boolean;
}

function byName(a: Entry, b: Entry): number {
  return a.name < b.name ? -1 : 1;
}

function realPath(path: string): string {
  return slashed(orUndefined(() => decodeName(realpathSync.native(nativePath(path), 'buffer'))) ?? path);
}

class Walk {
  readonly paths: string[] = [];
  /** The real directories that hold the links through which the walk got here. */
  private readonly linkHolders: string[] = [];
  private readonly linkTargets = new Map<string, Position[]>();

  constructor(private readonly options: WalkOptions) {}

  /** `prefix` is the directory, with a slash at its end. */
  directory(prefix: string, position: Position, except: Position | undefined): void {
    const entries = position.isOpen ? entriesOf(prefix) : [];
    for (const name of position.spelledNames) {
      // The directories on the way to a pattern's base need no look. A name may be listed in another letter case.
      if (!position.isOpen && !position.includes(name)) this.descend(prefix, name, position, except);
      else if (!entries.some((entry) => entry.name === name)) {
        const entry = entryAt(prefix, name);
        if (entry) entries.push(entry);
      }
    }
    for (const entry of entries.sort(byName)) {
      if (this.options.stopsEarly && this.paths.length > 0) return;
      const { name } = entry;
      if (entry.isFile()) this.add(prefix, name, position, except);
      else if (entry.isSymbolicLink()) this.link(prefix, name, position, except);
      else if (entry.isDirectory()) {
        if (!this.options.followsLinks) this.add(prefix, name, position, except);
        this.descend(prefix, name, position, except);
      }
    }
  }

  private add(prefix: string, name: string, position: Position, except: Position | undefined): void {
    if (position.includes(name) && !except?.includes(name)) this.paths.push(prefix + name);
  }

  private descend(prefix: string, name: string, position: Position, except: Position | undefined): void {
    const inner = position.enter(name);
    if (!inner.mayIncludeBelow) return;
    const innerExcept = except?.enter(name);
    if (innerExcept?.includesAllBelow) return;
    this.directory(`${prefix}${name}/`, inner, innerExcept?.mayIncludeBelow ? innerExcept : undefined);
  }

  private link(prefix: string, name: string, position: Position, except: Position | undefined): void {
    const isSpelled = position.spelledNames.includes(name);
    if (!this.options.followsLinks) {
      if (isSpelled && !position.includes(name)) this.descend(prefix, name, position, except);
      else this.add(prefix, name, position, except);
      return;
    }
    const target = orUndefined(() => statSync(nativePath(prefix + name), { throwIfNoEntry: false }));
    if (target?.isFile()) this.add(prefix, name, position, except);
    if (!target?.isDirectory() || !position.enter(name).mayIncludeBelow) return;
    this.linkHolders.push(realPath(prefix));
    const real = realPath(prefix + name);
    const isLoop = this.linkHolders.some((holder) => isWithin(holder, real));
    if (isSpelled || (!isLoop && this.mayRevisit(real, position.enter(name))))
      this.descend(prefix, name, position, except);
    this.linkHolders.pop();
  }

  /**
   * Links within links, as in pnpm's `node_modules`, can lead to one directory in more ways than could ever be
   * walked. They are followed only to where no link has led yet.
   */
  private mayRevisit(target: string, position: Position): boolean {
    const visits = this.linkTargets.get(target) ?? [];
    if (visits.some((visit) => visit.equals(position))) return this.linkHolders.length === 1;
    this.linkTargets.set(target, [...visits, position]);
    return true;
  }
}

/** The order depends only on the patterns and the names. */
export function walk(start: Position, options: WalkOptions): string[] {
  const walker = new Walk(options);
  walker.directory('', start, options.except);
  return walker.paths;
}
