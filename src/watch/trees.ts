// The directories below a scope's roots, and the events that say which of them to look at again.
import type { Stats } from 'node:fs';
import { causeOf, errorCode } from '../system/os-error.js';
import { outputTargets } from '../system/output.js';
import type { Changes } from './changes.js';
import { Directory, type Forest } from './directory.js';
import type { EventSource, Subscription } from './events.js';
import { type Scope, splitPath } from './filters.js';
import { LinkCounts } from './links.js';

export interface TreeListener {
  /** There is something to `refresh`. */
  onHint(): void;
  /** There will be no more events, so every `poll` looks at everything. */
  onNoEvents(cause: string): void;
}

/** Linux and macOS drop events under load, and Node does not tell. So after this many at once, nothing is trusted. */
const FLOOD = 1000;
/** macOS starts a watch in the background within this time. It hands events over in batches, so a flood is spread over it. */
const REVIEW_MS = 500;

export class Trees implements Forest {
  readonly polled = new Set<Directory>();
  readonly linkCounts = new LinkCounts();
  private readonly anchors: Directory[] = [];
  private readonly logs = outputTargets();
  private hints = new Map<Directory, Set<string> | 'all'>();
  private eventsThisTurn = 0;

  constructor(
    scope: Scope,
    readonly changes: Changes,
    private events: EventSource | undefined,
    private readonly listener: TreeListener,
  ) {
    for (const { path, above } of scope.roots) {
      const { directory, name } = splitPath(path);
      const anchor = new Directory(this, directory, above);
      this.anchors.push(anchor);
      anchor.lookAt(name, { suspects: 'all', isFirst: true });
    }
    // The watches that were granted go back, since other programs need some too.
    if (events && !this.events) this.poll();
  }

  /** Looks where events have pointed. */
  refresh(): void {
    const { hints } = this;
    this.hints = new Map();
    // From the top down, since a directory's rules hold for all below it.
    for (const [directory, suspects] of [...hints].sort(([a], [b]) => a.path.length - b.path.length))
      directory.look({ suspects });
  }

  /** Looks where no event would point. */
  poll(): void {
    if (!this.events) this.suspectEverything();
    for (const directory of new Set(this.polled)) if (!directory.isClosed) directory.poll();
    this.refresh();
  }

  close(): void {
    for (const anchor of this.anchors) anchor.close('unwatched');
  }

  isOwnLog({ ino, dev }: Pick<Stats, 'ino' | 'dev'>): boolean {
    return ino !== 0 && this.logs.some((log) => log.ino === ino && log.dev === dev);
  }

  subscribe(directory: Directory): Subscription | undefined {
    const { events } = this;
    if (!events || (events.isRecursive && !directory.isDetached)) return undefined;
    try {
      if (events.isRecursive) return this.watchTree(events, directory);
      return events.watch(directory.real, (path, isRename) => this.onEvent(directory, path, isRename));
    } catch (error) {
      const isLimit = errorCode(error) === 'ENOSPC' || errorCode(error) === 'EMFILE';
      this.events = undefined;
      this.listener.onNoEvents(isLimit ? "the system's limit on watches is reached" : causeOf(error));
      return undefined;
    }
  }

  /** One watch for a whole tree. It is not trusted until it has surely started, nor during and just after a flood. */
  private watchTree(events: EventSource, directory: Directory): Subscription | undefined {
    let count = 0;
    let isInDoubt = true;
    let timer: NodeJS.Timeout | undefined;
    const review = (): void => {
      const isFlood = count >= FLOOD;
      // Not `all` for the directory itself, which would start its watch anew.
      if (isFlood || isInDoubt) for (const name of ['', ...directory.names]) this.hint(directory, name);
      count = 0;
      isInDoubt = isFlood;
      timer = isFlood ? setTimeout(review, REVIEW_MS) : undefined;
    };
    const subscription = events.watch(directory.real, (path, isRename) => {
      count++;
      timer ??= setTimeout(review, REVIEW_MS);
      this.onEvent(directory, path, isRename);
    });
    if (!subscription) return undefined;
    timer ??= setTimeout(review, REVIEW_MS);
    return {
      close(): void {
        clearTimeout(timer);
        subscription.close();
      },
    };
  }

  private onEvent(watched: Directory, path: string | undefined, isRename: boolean): void {
    if (this.eventsThisTurn++ === 0) setImmediate(() => (this.eventsThisTurn = 0));
    if (this.eventsThisTurn === FLOOD && !this.events?.isRecursive) {
      this.suspectEverything();
      this.listener.onHint();
    }
    // An event about the watched directory itself comes under its own name.
    if (path === undefined || (isRename && watched.isDetached && path === splitPath(watched.real).name))
      return this.hint(watched, undefined);

    const names = path.split('/');
    let directory = watched;
    while (names.length > 1 && directory.children.has(names[0]!)) directory = directory.children.get(names.shift()!)!;
    // What is further down is in a directory that does not count, or that has an event of its own.
    if (names.length === 1 && (isRename || directory.caresFor(names[0]!))) this.hint(directory, names[0]);
    else if (names.length > 1 && isRename) this.hint(directory, '');
  }

  private hint(directory: Directory, name: string | undefined): void {
    const names = this.hints.get(directory) ?? new Set<string>();
    this.hints.set(directory, name === undefined || names === 'all' ? 'all' : names.add(name));
    this.listener.onHint();
  }

  private suspectEverything(): void {
    for (const anchor of this.anchors) for (const root of anchor.children.values()) this.hints.set(root, 'all');
  }
}
