// What a recipe has made, as the recipes that depend on it see it.
import { changesBetween, type FileChange } from '../../fileset/changes.js';
import { Snapshot } from '../../fileset/snapshot.js';
import { closureOf } from '../../system/closure.js';
import { type DeclaredFiles, type FileDeclaration, INPUT_PERMISSIONS, OUTPUT_PERMISSIONS } from './declared-files.js';
import type { NamedHash } from './fingerprint.js';
import type { Writes } from './writes.js';

/** What a recipe's outputs were made from. */
export interface Provenance {
  /** The hash that goes into the records of dependants. */
  readonly digest: string;
  /** The hash that goes into the keys of dependants, and is the same in any checkout. Some recipes have none. */
  key(): string | undefined;
  /** The dependencies that the digest and the key stand for. */
  readonly listed?: readonly NamedHash[];
  /** The hash of each file, for a group that names its changed file. */
  readonly fileHashes?: readonly NamedHash[] | undefined;
}

/** A recipe's files at one moment. */
export interface SeenFiles {
  readonly inputs: Snapshot;
  readonly outputs: Snapshot;
  /** The write counter before jr looked at the files. */
  readonly clock: number;
}

export interface BuildResult {
  /**
   * There is no provenance if jr cannot tell what the outputs were made from, as when an input changed during the run.
   */
  readonly provenance: Provenance | undefined;
  /** Whether a cached recipe was run or restored, and not skipped. */
  readonly isRemade?: boolean;
  /** The files as the recipe left them. A result may lack them only if it has no provenance. */
  readonly seen?: SeenFiles;
  /** The results that the recipe's own record and key list. */
  readonly dependencies?: readonly DependencyResult[];
  /** Whether the result is that of a group of files, and not of a recipe. */
  readonly isGroup?: boolean;
  /** The inputs of the recipe's last run, if `--no-deps` gave the recipe no turn. The files may have changed since. */
  readonly recordedInputs?: Snapshot;
  /** The result of a whole lock file, if this is the result of one package's part. */
  readonly partOf?: DependencyResult;
}

/** A change to one of a dependency's files after the dependency's turn. */
export interface LaterChange extends FileChange {
  readonly role: 'input' | 'output';
  /** The value of `Writes.changesSeen` once jr had seen this change. */
  readonly seenAt: number;
}

/** A dependency at one moment. */
export interface DependencyState {
  readonly result: DependencyResult;
  readonly outputs: Snapshot;
  /** The digest of the dependency's inputs, if they are no longer those that its provenance stands for. */
  readonly changedInputs?: string | undefined;
}

export class DependencyResult {
  readonly name: string;
  readonly id: string;
  readonly provenance: Provenance | undefined;
  readonly isRemade: boolean;
  readonly isGroup: boolean;
  readonly dependencies: readonly DependencyResult[];
  /** Whether the result comes from a record alone, so that this run has not compared the recipe with its dependencies. */
  readonly isFromRecord: boolean;
  /** The result that follows the files. The parts of a lock file share one, so that a look serves all of them. */
  readonly whole: DependencyResult;
  readonly laterChanges: LaterChange[];
  private hasDiffered = false;
  private latest: SeenFiles;
  private readonly inputDigest: string;
  private looking: Promise<void> | undefined;

  constructor(
    { name, identity }: Pick<FileDeclaration, 'name' | 'identity'>,
    readonly files: DeclaredFiles,
    private readonly writes: Writes,
    { provenance, isRemade = false, isGroup = false, seen, dependencies = [], recordedInputs, partOf }: BuildResult,
  ) {
    this.name = name;
    this.id = identity.id;
    this.provenance = provenance;
    this.isRemade = isRemade;
    this.isGroup = isGroup;
    this.dependencies = dependencies;
    this.isFromRecord = recordedInputs !== undefined;
    this.whole = partOf ?? this;
    this.laterChanges = partOf?.laterChanges ?? [];
    this.latest = seen ?? { inputs: Snapshot.empty(), outputs: Snapshot.empty(), clock: writes.clock };
    this.inputDigest = partOf?.inputDigest ?? (recordedInputs ?? this.latest.inputs).summary.digest;
  }

  /** A result with the same files, of which only the part that `provenance` stands for counts. */
  part(provenance: Provenance): DependencyResult {
    const { files, writes, isGroup, seen } = this;
    return new DependencyResult(files.declaration, files, writes, { provenance, isGroup, seen, partOf: this });
  }

  /** Whether the contents of the files have ever differed from what the recipe left. */
  get hasChanged(): boolean {
    return this.whole === this ? this.hasDiffered : this.whole.hasChanged;
  }

  /** The files as jr last saw them. */
  get seen(): SeenFiles {
    return this.whole.latest;
  }

  get state(): DependencyState {
    const { inputs, outputs } = this.seen;
    const { digest } = inputs.summary;
    return { result: this, outputs, changedInputs: digest === this.inputDigest ? undefined : digest };
  }

  /** Surveys the files again, and adds what has happened to them to `laterChanges`. Call this on the `whole`. */
  lookAgain(): Promise<void> {
    // Without a provenance, every dependant runs and none is recorded, whatever the files are.
    if (!this.provenance) return Promise.resolve();
    // One look waits for another, so that each compares the files with the latest snapshot.
    return (this.looking = this.looking?.then(() => this.look()) ?? this.look());
  }

  private async look(): Promise<void> {
    const { files, writes, latest: before } = this;
    const { clock } = writes;
    const inputs = await files.surveyInputsIfReadable(before.inputs);
    const outputs = await files.resurveyOutputs(before.outputs);
    const changes = [
      ...changesBetween(before.inputs, inputs, INPUT_PERMISSIONS).map((change) => ({
        ...change,
        role: 'input' as const,
      })),
      ...changesBetween(before.outputs, outputs, OUTPUT_PERMISSIONS).map((change) => ({
        ...change,
        role: 'output' as const,
      })),
    ];
    // An unchanged snapshot refers to the earlier one, so keeping only the earlier one saves memory.
    const newer = (now: Snapshot, earlier: Snapshot): Snapshot => (now.repeats(earlier) ? earlier : now);
    this.latest = { inputs: newer(inputs, before.inputs), outputs: newer(outputs, before.outputs), clock };
    if (changes.length === 0) return;
    const seenAt = ++writes.changesSeen;
    for (const change of changes) this.laterChanges.push({ ...change, seenAt });
    this.hasDiffered ||= changes.some(({ kind }) => kind !== 'written' && kind !== 'status');
  }
}

export function wholesOf(results: readonly DependencyResult[]): DependencyResult[] {
  return results.map(({ whole }) => whole);
}

/** The results, and the results of their dependencies however indirect. */
export function withAllBelow(results: Iterable<DependencyResult>): Set<DependencyResult> {
  return closureOf(results, ({ dependencies }) => dependencies);
}
