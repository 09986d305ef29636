// What a recipe has made, as those that depend on it see it.
import type { Snapshot } from '../fileset/snapshot.js';
import { sha256 } from '../system/files/sha256.js';
import { type DeclaredFiles, overlap } from './declared-files.js';
import type { Hashed, Run, RunRecord } from './record.js';
import type { Writes } from './writes.js';

/** What the outputs were made from. */
export interface Source {
  readonly fingerprint: string;
  /** The same in any checkout. Undefined if it cannot be worked out. */
  key(): string | undefined;
}

export interface Making {
  /** Undefined if there is no telling, as when the inputs changed during the run. */
  readonly source: Source | undefined;
  /** Whether a recipe that can be skipped was not. */
  readonly isRemade?: boolean;
  /** The outputs, if they were surveyed with the run's writes at `clock`. */
  readonly seen?: { readonly outputs: Snapshot; readonly clock: number };
}

/** A dependency at one moment. */
export interface DependencyState {
  readonly product: Product;
  readonly outputs: Snapshot;
}

export class Product {
  readonly source: Source | undefined;
  readonly isRemade: boolean;
  private latest: { readonly outputs: Promise<Snapshot>; readonly clock: number } | undefined;

  constructor(
    readonly name: string,
    readonly files: DeclaredFiles,
    private readonly writes: Writes,
    { source, isRemade = false, seen }: Making,
  ) {
    this.source = source;
    this.isRemade = isRemade;
    this.latest = seen && { outputs: Promise.resolve(seen.outputs), clock: seen.clock };
  }

  /** As they are now, since another recipe may have overwritten them. */
  outputs(): Promise<Snapshot> {
    const { latest, files, writes } = this;
    const isOurs = (place: string): boolean => files.outputs.bases.some((base) => overlap(base, place));
    if (latest && !writes.mayHaveReached(isOurs, latest.clock)) return latest.outputs;
    const outputs = latest?.outputs.then((known) => files.resurveyOutputs(known)) ?? files.surveyOutputs(undefined);
    this.latest = { outputs, clock: writes.clock };
    return outputs;
  }
}

export function fingerprintOf({ inputs }: Pick<RunRecord, 'inputs'>, run: Omit<Run, 'outputs'>): string {
  return sha256(
    JSON.stringify([inputs.summary.digest, run.arguments, run.variables, run.environment, run.dependencies, run.body]),
  );
}

export async function statesOf(products: readonly Product[]): Promise<DependencyState[]> {
  const states: DependencyState[] = [];
  for (const product of products) states.push({ product, outputs: await product.outputs() });
  return states;
}

/** Sorted, as a parallel run may meet them in any order. A recipe counts once, however often it ran alike. */
export function hashesOfDependencies(states: readonly DependencyState[]): Hashed[] {
  const hashes = new Map<string, Hashed>();
  for (const { product, outputs } of states) {
    const parts = [product.source?.fingerprint ?? '', outputs.summary.digest, outputs.summary.unreadDigest];
    const hash = parts.map((part) => part.slice(0, 24)).join('-');
    hashes.set(`${product.name} ${hash}`, [product.name, hash]);
  }
  return [...hashes.keys()].sort().map((key) => hashes.get(key)!);
}
