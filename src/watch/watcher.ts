// From file events to "these changed": when to look, and when changes have calmed down enough for a run.
import { slashed } from '../fileset/paths.js';
import { sleep } from '../system/sleep.js';
import { Changes } from './changes.js';
import type { EventSource } from './events.js';
import { type Scope, scopeOf, type WatchPlan } from './filters.js';
import { NamedFiles } from './named-files.js';
import { Trees } from './trees.js';

export interface Timing {
  /** How long events are gathered before a look. */
  readonly gatherMs: number;
  /** An editor's save, or a checkout, is many changes. They are told once they have paused this long. */
  readonly calmMs: number;
  /** Or this long after the first of them. */
  readonly longestWaitMs: number;
  /** Or this long, if files that never pause would cut one run after another short. */
  readonly longestRunWaitMs: number;
  /** How long a new file may take to vanish again while a build is running. */
  readonly shortLifeMs: number;
  readonly pollMs: number;
}

export interface WatcherOptions {
  readonly events: EventSource | undefined;
  readonly timing?: Timing;
  onChange(paths: readonly string[]): void;
  onNoEvents(cause: string): void;
  /** Whether a build is running. A file that appears then may be one that the build removes again. */
  isBuilding?(): boolean;
}

const TIMING: Timing = {
  gatherMs: 15,
  calmMs: 100,
  longestWaitMs: 1000,
  longestRunWaitMs: 10_000,
  shortLifeMs: 5000,
  pollMs: 200,
};
/** However much there is to poll, the pauses are this many times as long as the polling. */
const POLL_PAUSE_FACTOR = 20;

const LARGEST_LIFE_FACTOR = 8;

export class Watcher {
  private readonly timing: Timing;
  private readonly changes = new Changes((path) => this.watched?.scope.isOutput(path) ?? false);
  private readonly named = new NamedFiles(this.changes);
  private events: EventSource | undefined;
  private watched: { readonly key: string; readonly scope: Scope; readonly trees: Trees } | undefined;
  private gatherTimer: NodeJS.Timeout | undefined;
  private calmTimer: NodeJS.Timeout | undefined;
  private pollTimer: NodeJS.Timeout;
  private seenCount = 0;
  private waitingSince: number | undefined;
  /** The files that had still not paused when the last run was started. */
  private restless = new Set<string>();
  /** When each new file was first held back. */
  private heldSince = new Map<string, number>();
  /** `shortLifeMs` is doubled whenever a file outlives it, so that a build on a busy machine finishes in the end. */
  private lifeFactor = 1;

  constructor(private readonly options: WatcherOptions) {
    this.timing = options.timing ?? TIMING;
    this.events = options.events;
    this.pollTimer = setTimeout(() => this.heartbeat(0), this.timing.pollMs);
  }

  /** From now on, also watches this file, which need not exist. */
  addFile(path: string): void {
    this.named.add(slashed(path));
  }

  /** Watches by this plan, and of the files that were added, only `files` if they are given. */
  follow(plan: WatchPlan, files?: Iterable<string>): void {
    const scope = scopeOf(plan);
    const key = JSON.stringify([plan, scope.roots.map(({ path }) => path)]);
    for (const path of scope.rewritten) this.named.add(path);
    if (files) this.named.keepOnly(new Set([...Array.from(files, slashed), ...scope.rewritten]));
    if (key === this.watched?.key) return;
    // No run is under way yet, so the coming one sees whatever changes between the old trees and the new.
    this.watched?.trees.close();
    const trees = new Trees(scope, this.changes, this.events, {
      onHint: () => (this.gatherTimer ??= setTimeout(() => this.refresh(), this.timing.gatherMs)),
      onNoEvents: (cause) => {
        this.events = undefined;
        this.options.onNoEvents(cause);
      },
    });
    this.watched = { key, scope, trees };
  }

  /** Returns the files that have changed, and forgets them, since the run that starts now will see them. */
  beginRun(): string[] {
    this.poll();
    const { paths } = this.changes;
    this.changes.clear();
    this.changes.isRunning = true;
    this.stopWaiting();
    return paths;
  }

  /** Forgets changes that have turned out not to call for a run. */
  dismiss(paths: readonly string[]): void {
    for (const path of paths) this.changes.forget(path);
  }

  /** Until this settles, what happens to a run's own files is taken for its doing. */
  async endRun(): Promise<void> {
    await sleep(this.timing.gatherMs);
    this.poll();
    this.changes.isRunning = false;
  }

  close(): void {
    for (const timer of [this.gatherTimer, this.calmTimer, this.pollTimer]) clearTimeout(timer);
    this.watched?.trees.close();
  }

  private heartbeat(earlierCostMs: number): void {
    const before = process.cpuUsage();
    this.poll();
    const { user, system } = process.cpuUsage(before);
    const costMs = (user + system) / 1000;
    // One costly poll has only found something to do.
    const pause = Math.max(this.timing.pollMs, Math.min(costMs, earlierCostMs) * POLL_PAUSE_FACTOR);
    this.pollTimer = setTimeout(() => this.heartbeat(costMs), pause);
  }

  private poll(): void {
    this.named.poll();
    this.watched?.trees.poll();
    this.awaitCalm();
  }

  private refresh(): void {
    this.gatherTimer = undefined;
    this.watched?.trees.refresh();
    this.awaitCalm();
  }

  private awaitCalm(): void {
    if (this.changes.count === this.seenCount) return;
    this.seenCount = this.changes.count;
    this.waitingSince ??= performance.now();
    clearTimeout(this.calmTimer);
    this.calmTimer = setTimeout(() => this.checkCalm(), this.timing.calmMs);

    const waited = performance.now() - this.waitingSince;
    if (waited < this.timing.longestWaitMs) return;
    const { paths, isRunning } = this.changes;
    const wouldStarveRun = isRunning && paths.every((path) => this.restless.has(path));
    if (wouldStarveRun && waited < this.timing.longestRunWaitMs) return;
    this.restless = new Set(paths);
    this.tell();
  }

  private checkCalm(): void {
    const { count } = this.changes;
    this.poll();
    if (this.changes.count !== count) return;
    this.restless.clear();
    this.tell();
  }

  private tell(): void {
    this.stopWaiting();
    const { paths } = this.changes;
    if (this.holdsBack(paths)) this.calmTimer = setTimeout(() => this.checkCalm(), this.timing.calmMs);
    else if (paths.length > 0) this.options.onChange(paths);
  }

  /**
   * Whether all the files are new, and may yet turn out to be a running build's own, as tsup's bundled configuration
   * is.
   */
  private holdsBack(paths: readonly string[]): boolean {
    const now = performance.now();
    const mayBeOwn = paths.length > 0 && paths.every((path) => this.changes.isNew(path)) && this.options.isBuilding?.();
    this.heldSince = new Map(mayBeOwn ? paths.map((path) => [path, this.heldSince.get(path) ?? now]) : []);
    if (!mayBeOwn) {
      this.lifeFactor = 1;
      return false;
    }
    const isOverdue = [...this.heldSince.values()].some(
      (since) => now - since > this.timing.shortLifeMs * this.lifeFactor,
    );
    if (isOverdue) this.lifeFactor = Math.min(2 * this.lifeFactor, LARGEST_LIFE_FACTOR);
    return !isOverdue;
  }

  private stopWaiting(): void {
    clearTimeout(this.calmTimer);
    this.waitingSince = undefined;
  }
}
