// What a recipe has made, as the recipes that depend on it see it.
import type { Snapshot } from '../../fileset/snapshot.js';
import { type DeclaredFiles, type FileDeclaration, overlap } from './declared-files.js';
import type { NamedHash } from './fingerprint.js';
import type { Writer, Writes } from './writes.js';

/** What a recipe's outputs were made from. */
export interface Provenance {
  /** It goes into the records of dependants. */
  readonly digest: string;
  /** It goes into their keys, and is the same in any checkout. Undefined if it cannot be worked out. */
  key(): string | undefined;
  /** The dependencies that the digest and the key stand for. */
  readonly listed?: readonly NamedHash[];
}

export interface BuildResult {
  /** Undefined if there is no telling, as when the inputs changed during the run. */
  readonly provenance: Provenance | undefined;
  /** Whether a recipe that can be skipped was not. */
  readonly isRemade?: boolean;
  /** The outputs, if they have been surveyed, and the write counter at that time. */
  readonly seen?: { readonly outputs: Snapshot; readonly clock: number };
  /** Whether the recipe has had no turn in this run, so that nothing has compared it with its dependants. */
  readonly isFromRecord?: boolean;
}

/** A dependency at one moment. */
export interface DependencyState {
  readonly result: DependencyResult;
  readonly outputs: Snapshot;
}

export class DependencyResult {
  readonly name: string;
  readonly id: string;
  readonly provenance: Provenance | undefined;
  readonly isRemade: boolean;
  /** The outputs as the recipe left them in this run, if that is known. */
  readonly outputsLeft: Snapshot | undefined;
  private latest: { readonly outputs: Promise<Snapshot>; clock: number } | undefined;
  private wasEverWithinReach = false;
  private wasEverChanged = false;

  constructor(
    { name, identity }: Pick<FileDeclaration, 'name' | 'identity'>,
    readonly files: DeclaredFiles,
    private readonly writes: Writes,
    { provenance, isRemade = false, seen, isFromRecord }: BuildResult,
  ) {
    writes.declare(files.outputs, seen?.clock ?? writes.clock);
    this.name = name;
    this.id = identity.id;
    this.provenance = provenance;
    this.isRemade = isRemade;
    this.outputsLeft = isFromRecord ? undefined : seen?.outputs;
    this.latest = seen && { outputs: Promise.resolve(seen.outputs), clock: seen.clock };
  }

  /** The outputs as they are now, since another recipe may have overwritten them. */
  outputs(): Promise<Snapshot> {
    const { latest, files, writes } = this;
    if (latest && !this.isStale()) return latest.outputs;
    const survey = latest?.outputs.then((known) => files.resurveyOutputs(known)) ?? files.surveyOutputs(undefined);
    const outputs = survey.then((now) => {
      this.wasEverChanged ||= !this.isAsItWasLeft(now);
      return now;
    });
    this.latest = { outputs, clock: writes.clock };
    return outputs;
  }

  /** False only if the outputs are sure to be as the recipe left them. It does not look at the disk. */
  mayHaveChanged(): boolean {
    return !this.outputsLeft || this.wasEverWithinReach || this.isStale();
  }

  /** Whether every dependant has seen these outputs, which are the ones that the recipe left. */
  isAsItWasLeft({ summary }: Snapshot): boolean {
    const left = this.outputsLeft?.summary;
    return !this.wasEverChanged && summary.digest === left?.digest && summary.unreadDigest === left.unreadDigest;
  }

  /** Whether a recipe may have written to the outputs since they were last surveyed. */
  private isStale(): boolean {
    const { latest, writes } = this;
    if (!writes.mayOverwrite || this.files.outputs.bases.length === 0) return false;
    const isStale = writes.since(latest!.clock).some((writer) => this.isWithinReachOf(writer));
    if (isStale) this.wasEverWithinReach = true;
    else latest!.clock = writes.clock;
    return isStale;
  }

  private isWithinReachOf({ outputs, mayWriteAnywhere }: Writer): boolean {
    if (mayWriteAnywhere || !outputs) return true;
    return outputs.bases.some((place) => this.files.outputs.bases.some((base) => overlap(base, place)));
  }
}
