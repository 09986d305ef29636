// One directory as it was last seen. Looking at it again notes the differences.
import { entriesOf, type Entry, entryAt } from '../fileset/entries.js';
import { childPath, isWithin, nativePath } from '../fileset/paths.js';
import { type StatFields, statFields } from '../system/files/stat-fields.js';
import { orUndefined } from '../system/os-error.js';
import type { Changes } from './changes.js';
import type { Subscription } from './events.js';
import { bareState, type FileState, nextState } from './file-state.js';
import { type Filter, splitPath } from './filters.js';
import { identityOf, type LinkCounts, linkTargetOf } from './links.js';

/** What the directories of one watch share. */
export interface Forest {
  readonly changes: Changes;
  /** The directories in which something can change with no event: a link's target, or the rules. */
  readonly polled: Set<Directory>;
  readonly linkCounts: LinkCounts;
  subscribe(directory: Directory): Subscription | undefined;
  /** Whether it is the file to which jr's own output goes. */
  isOwnLog(stats: StatFields): boolean;
}

export interface Look {
  /** The names that events have given, or `all` to trust nothing at any depth. */
  readonly suspects: ReadonlySet<string> | 'all';
  /** Whether what is found counts as having been there all along. */
  readonly isFirst?: boolean;
  /** Given if the rules have changed: the filter that the directory had, or would have had. */
  readonly earlier?: { readonly filter: Filter | undefined } | undefined;
}

/** Events garble a name that is not UTF-8. */
function isSuspect(name: string, { suspects }: Look): boolean {
  return suspects === 'all' || suspects.has(name) || (suspects.size > 0 && nativePath(name) !== name);
}

function linkStats(path: string): StatFields | undefined {
  return orUndefined(() => statFields('lstat', nativePath(path)));
}

export class Directory {
  readonly children = new Map<string, Directory>();
  isClosed = false;
  /** For a root, or the target of a link: what polling compares. */
  identity: string | undefined;
  private readonly files = new Map<string, FileState>();
  /** The names that are polled. */
  private readonly links = new Set<string>();
  private subscription: Subscription | undefined;

  /**
   * One without a parent is not watched, and only knows of the roots in it. `real` is the path without links, and
   * `isDetached` says that the parent's watch does not reach it.
   */
  constructor(
    private readonly forest: Forest,
    readonly path: string,
    private filter: Filter,
    readonly parent?: Directory,
    readonly real: string = path,
    readonly isDetached: boolean = true,
  ) {}

  get name(): string {
    return splitPath(this.path).name;
  }

  get names(): string[] {
    return [...this.files.keys(), ...this.children.keys(), ...this.links];
  }

  /** Whether an event that gives this name, and says that it was written to, could mean anything. */
  caresFor(name: string): boolean {
    return name === '.gitignore' || name.includes('\ufffd') || this.filter.wantsFile(name);
  }

  look(look: Look): void {
    if (this.isClosed) return;
    if (!look.earlier && !look.isFirst && this.filter.isOutdated()) return this.renewFilter();
    // The watch comes before the listing, so that nothing falls between them.
    if (look.suspects === 'all') this.resubscribe();
    const entries = orUndefined(() => entriesOf(childPath(this.path, ''))) ?? [];
    const gone = new Set(this.names);
    for (const entry of entries) {
      const isKnown = gone.delete(entry.name);
      if (!isKnown || isSuspect(entry.name, look)) this.examine(entry.name, entry, look);
    }
    for (const name of gone) this.examine(name, undefined, look);
    this.updatePolling();
  }

  /** Looks at what can change with no event. */
  poll(): void {
    if (this.filter.looksOutside && this.filter.isOutdated()) return this.renewFilter();
    for (const name of this.links) this.lookAt(name, { suspects: new Set() });
  }

  lookAt(name: string, look: Look): void {
    this.examine(name, entryAt(childPath(this.path, ''), name), look);
    this.updatePolling();
  }

  close(reason: 'deleted' | 'ignored' | 'unwatched'): void {
    if (reason !== 'unwatched') for (const name of this.files.keys()) this.dropFile(name, reason === 'deleted');
    for (const child of this.children.values()) child.close(reason);
    this.isClosed = true;
    this.subscription?.close();
    this.forest.polled.delete(this);
    if (this.isDetached && this.parent) this.forest.linkCounts.add(this.real, -1);
  }

  private renewFilter(): void {
    const parent = this.parent!;
    parent.lookAt(this.name, { suspects: 'all', earlier: { filter: parent.filter } });
  }

  private resubscribe(): void {
    const previous = this.subscription;
    this.subscription = this.forest.subscribe(this);
    previous?.close();
    // It may come back under the same number, and must then be taken for new.
    if (!this.subscription) this.identity = undefined;
  }

  private updatePolling(): void {
    if (this.links.size > 0 || this.filter.looksOutside) this.forest.polled.add(this);
    else this.forest.polled.delete(this);
  }

  private examine(name: string, entry: Entry | undefined, look: Look): void {
    // Nothing watches the directory above a root, so a root is polled, and whatever leads to it is followed.
    if (!this.parent || entry?.isSymbolicLink()) return this.examineLink(name, look);
    this.links.delete(name);
    const path = childPath(this.path, name);
    const stats = entry?.isFile() && this.filter.wantsFile(name) ? linkStats(path) : undefined;
    this.setFile(name, stats && this.fileState(name, stats, look), look);
    this.setChild(name, entry?.isDirectory() ? childPath(this.real, name) : undefined, false, look);
  }

  private examineLink(name: string, look: Look): void {
    const { link, target } = linkTargetOf(childPath(this.path, name), this.filter);
    const isWanted = this.filter.wantsFile(name);
    const asFile = isWanted && target ? this.fileState(name, target.stats, look, link) : undefined;
    const asLink = isWanted && link !== undefined ? bareState(link) : undefined;
    this.setFile(name, asFile ?? asLink, look);

    const entered = target?.stats.isDirectory() && this.mayEnter(name, target.real) ? target : undefined;
    const identity = entered && identityOf(entered.real, entered.stats);
    if (!identity || this.children.get(name)?.identity !== identity || isSuspect(name, look))
      this.setChild(name, entered?.real, true, look);
    const child = this.children.get(name);
    if (child) child.identity = identity;
    if (isWanted || child || !this.parent || this.filter.enter(name)) this.links.add(name);
    else this.links.delete(name);
  }

  /** Not round in circles, nor up and out into everything around. */
  private mayEnter(name: string, real: string): boolean {
    if (!this.parent || this.filter.spellsOut?.(name)) return true;
    if (this.leadsThrough(real)) return false;
    return this.children.get(name)?.real === real || this.forest.linkCounts.hasRoomFor(real);
  }

  private leadsThrough(real: string): boolean {
    return this.parent !== undefined && (isWithin(this.real, real) || this.parent.leadsThrough(real));
  }

  private fileState(name: string, stats: StatFields, { suspects }: Look, link?: string): FileState | undefined {
    if (!stats.isFile() || this.forest.isOwnLog(stats)) return undefined;
    const isNamed = suspects !== 'all' && suspects.has(name);
    return nextState(childPath(this.path, name), stats, this.files.get(name), isNamed, link);
  }

  private setFile(name: string, state: FileState | undefined, { isFirst, earlier }: Look): void {
    const before = this.files.get(name);
    if (!state) return before && this.dropFile(name, !earlier || this.filter.wantsFile(name));
    this.files.set(name, state);
    // A file that only the new rules take in has not changed for that.
    const { changes } = this.forest;
    const isUncovered = !before && earlier && !earlier.filter?.wantsFile(name) && state.ctimeMs < changes.since;
    if (!isFirst && !isUncovered) changes.note(childPath(this.path, name), before, state);
  }

  private dropFile(name: string, isGone: boolean): void {
    const path = childPath(this.path, name);
    if (isGone) this.forest.changes.note(path, this.files.get(name), undefined);
    else this.forest.changes.forget(path);
    this.files.delete(name);
  }

  /** `real` is undefined if there is no directory by that name. */
  private setChild(name: string, real: string | undefined, isDetached: boolean, look: Look): void {
    const known = this.children.get(name);
    if (!known && real === undefined) return;
    const isSame = known !== undefined && known.real === real && known.isDetached === isDetached;
    const { isFirst = false, earlier } = look;
    if (isSame && !earlier) return known.look({ suspects: 'all', isFirst });
    const filter = real === undefined ? undefined : this.filter.enter(name);
    if (isSame && filter) {
      const itsEarlier = { filter: known.filter };
      known.filter = filter;
      return known.look({ suspects: 'all', isFirst, earlier: itsEarlier });
    }

    known?.close(isSame ? 'ignored' : 'deleted');
    this.children.delete(name);
    if (!filter) return;
    const child = new Directory(this.forest, childPath(this.path, name), filter, this, real, isDetached);
    this.children.set(name, child);
    if (isDetached) this.forest.linkCounts.add(real!, 1);
    child.look({ suspects: 'all', isFirst, earlier: earlier && { filter: earlier.filter?.enter(name) } });
  }
}
