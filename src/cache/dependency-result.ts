// What a recipe has made, as the recipes that depend on it see it.
import type { Snapshot } from '../fileset/snapshot.js';
import { type DeclaredFiles, overlap } from './declared-files.js';
import type { Writer, Writes } from './writes.js';

/** What a recipe's outputs were made from. */
export interface Provenance {
  /** It goes into the records of dependants. */
  readonly digest: string;
  /** It goes into their keys, and is the same in any checkout. Undefined if it cannot be worked out. */
  key(): string | undefined;
}

export interface BuildResult {
  /** Undefined if there is no telling, as when the inputs changed during the run. */
  readonly provenance: Provenance | undefined;
  /** Whether a recipe that can be skipped was not. */
  readonly isRemade?: boolean;
  /** The outputs, if they have been surveyed, and the write counter at that time. */
  readonly seen?: { readonly outputs: Snapshot; readonly clock: number };
}

/** A dependency at one moment. */
export interface DependencyState {
  readonly result: DependencyResult;
  readonly outputs: Snapshot;
}

export class DependencyResult {
  readonly provenance: Provenance | undefined;
  readonly isRemade: boolean;
  private latest: { readonly outputs: Promise<Snapshot>; readonly clock: number } | undefined;

  constructor(
    readonly name: string,
    readonly files: DeclaredFiles,
    private readonly writes: Writes,
    { provenance, isRemade = false, seen }: BuildResult,
  ) {
    this.provenance = provenance;
    this.isRemade = isRemade;
    this.latest = seen && { outputs: Promise.resolve(seen.outputs), clock: seen.clock };
  }

  /** The outputs as they are now, since another recipe may have overwritten them. */
  outputs(): Promise<Snapshot> {
    const { latest, files, writes } = this;
    if (latest && !writes.since(latest.clock).some((writer) => this.isWithinReachOf(writer))) return latest.outputs;
    const outputs = latest?.outputs.then((known) => files.resurveyOutputs(known)) ?? files.surveyOutputs(undefined);
    this.latest = { outputs, clock: writes.clock };
    return outputs;
  }

  private isWithinReachOf({ outputs, mayWriteAnywhere }: Writer): boolean {
    if (mayWriteAnywhere || !outputs) return true;
    return outputs.bases.some((place) => this.files.outputs.bases.some((base) => overlap(base, place)));
  }
}

export async function statesOf(results: readonly DependencyResult[]): Promise<DependencyState[]> {
  const states: DependencyState[] = [];
  for (const result of results) states.push({ result, outputs: await result.outputs() });
  return states;
}
