// A recipe may change the files of another recipe that has had its turn. Before a dependant is compared with its record,
// the tracker looks again at the files that may have been written since jr last saw them.
import { resolve } from 'node:path';
import { PathIndex } from '../../fileset/path-index.js';
import { plainPath } from '../../fileset/pattern.js';
import { closureOf } from '../../system/closure.js';
import { HOST } from '../../system/platform.js';
import { Allowance } from './allowance.js';
import type { DeclaredFiles, FileDeclaration } from './declared-files.js';
import { type BuildResult, DependencyResult, wholesOf } from './dependency-result.js';
import type { Writer, Writes } from './writes.js';

export class ResultTracker {
  private readonly results = new Set<DependencyResult>();
  /** The results that some recipe has listed. Only these can be indirect dependencies. */
  private readonly listed = new Set<DependencyResult>();
  /** The results whose files lie where a recipe has written since jr last saw them. */
  private readonly suspects = new Set<DependencyResult>();
  private readonly listedSuspects = new Set<DependencyResult>();
  private readonly index = new PathIndex<DependencyResult>();
  /** An unchanged run never needs the index, so results wait here until the first query. */
  private readonly unindexed: DependencyResult[] = [];
  private readonly allowance = new Allowance();
  /** The write counter up to which writers have been turned into suspects. */
  private clock: number;
  private clockOfFullLook = 0;
  private looking: Promise<unknown> | undefined;
  private changed = { seenAt: 0, isAny: false };

  constructor(private readonly writes: Writes) {
    this.clock = writes.clock;
  }

  add(declaration: FileDeclaration, files: DeclaredFiles, built: BuildResult): DependencyResult {
    const result = new DependencyResult(declaration, files, this.writes, built);
    this.results.add(result);
    this.unindexed.push(result);
    return result;
  }

  /** Whether the files of any result have ever differed from what its recipe left. */
  get hasAnyChanged(): boolean {
    const { changesSeen: seenAt } = this.writes;
    if (seenAt !== this.changed.seenAt)
      this.changed = { seenAt, isAny: [...this.results].some(({ hasChanged }) => hasChanged) };
    return this.changed.isAny;
  }

  /** The results whose inputs or outputs have a base at, above or below one of the paths. */
  near(paths: readonly string[]): Set<DependencyResult> {
    for (const result of this.unindexed.splice(0))
      this.index.add(result, [...result.files.inputs.bases, ...result.files.outputs.bases]);
    return this.index.near(paths);
  }

  /** Brings what jr knows of a recipe's dependencies up to date. `listed` are those that the recipe lists. */
  async refresh(listed: readonly DependencyResult[]): Promise<void> {
    if (listed.length === 0) return;
    const nearest = wholesOf(listed);
    this.adopt(nearest);
    for (; this.clock < this.writes.clock; this.clock++) this.suspectReachOf(this.writes.endedAt(this.clock));
    const due = new Set(nearest.filter((result) => this.suspects.has(result) || this.mayBeOverwritten(result)));
    for (const result of nearest) this.listed.add(result);
    if (nearest.some(({ dependencies }) => dependencies.length > 0))
      for (const result of [...this.listedSuspects, ...this.fullLook()]) due.add(result);
    for (const result of due) {
      this.suspects.delete(result);
      this.listedSuspects.delete(result);
    }
    // Another recipe may have started a look at one of this recipe's dependencies, so this recipe waits for all looks.
    if (due.size > 0)
      this.looking = Promise.all([this.looking, ...Array.from(due, (result) => result.lookAgain())]).then(
        () => undefined,
      );
    if (this.looking) await this.looking;
  }

  /** Under `--watch`, a service or recipe that was not restarted brings results from an earlier run. */
  private adopt(nearest: readonly DependencyResult[]): void {
    const unknown = (results: readonly DependencyResult[]): DependencyResult[] =>
      wholesOf(results).filter((result) => !this.results.has(result));
    for (const result of closureOf(unknown(nearest), ({ dependencies }) => unknown(dependencies))) {
      for (const set of [this.results, this.listed, this.suspects, this.listedSuspects]) set.add(result);
      this.unindexed.push(result);
      this.changed.isAny ||= result.hasChanged;
    }
  }

  private mayBeOverwritten({ seen }: DependencyResult): boolean {
    return this.writes.mayBeAnywhereSince(seen.clock);
  }

  /**
   * Suspects the results whose files a recipe may have written: those among its outputs, and those in its directory if
   * the recipe may write anywhere.
   */
  private suspectReachOf({ outputs, mayWriteAnywhere, directory }: Writer): void {
    const place = mayWriteAnywhere ? directory() : undefined;
    const inDirectory = this.near(place === undefined ? [] : [plainPath(resolve(place), HOST)]);
    for (const result of [...inDirectory, ...this.near(outputs?.bases ?? [])]) {
      const { files, seen } = result;
      if (seen.clock > this.clock) continue;
      if (!inDirectory.has(result) && !files.outputs.mayOverlap(outputs!) && !files.inputs.mayOverlap(outputs!))
        continue;
      this.suspects.add(result);
      if (this.listed.has(result)) this.listedSuspects.add(result);
    }
  }

  /** After a recipe that may write anywhere, every indirect dependency is looked at, while the allowance lasts. */
  private fullLook(): DependencyResult[] {
    if (!this.writes.mayBeAnywhereSince(this.clockOfFullLook) || this.allowance.waitMs > 0) return [];
    this.clockOfFullLook = this.writes.clock;
    const results = [...this.listed].filter((result) => this.mayBeOverwritten(result));
    this.allowance.spendOn(results);
    return results;
  }
}
