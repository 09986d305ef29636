// Output patterns may also match what another recipe made, what this one made with other arguments, or a source.
// An archive that held such a file would bring back a stale one, and a restore that removed it would lose it.
import { foldersOf } from '../fileset/listing.js';
import { Stamps, waitUntilSettled } from '../fileset/stamps.js';
import type { Findings } from './check.js';
import type { DeclaredFiles } from './declared-files.js';
import { parseRecord, recordPath, type Run, type Sharing } from './record.js';
import { RecordFile } from './record-file.js';
import type { Session, Task } from './task.js';

interface Claim {
  /** What the file is, such as "also an output of `lib`". */
  readonly reason: string;
  /** Whether a run of the recipe can be expected to remove it. */
  givesWay(): boolean;
}

/** What a run or a restore has done with the claimed files. */
interface Aftermath {
  /** The paths of those that are untouched. */
  readonly left: ReadonlySet<string>;
  readonly hasRemoved: boolean;
  readonly sharing: Sharing;
}

/** The files and links among the outputs that are not the recipe's own, at one time. */
export interface Claimed {
  readonly paths: ReadonlySet<string>;
  readonly digests: readonly string[];
  aftermath(): Aftermath;
}

function stampsOf(paths: readonly string[]): Stamps {
  return Stamps.take(foldersOf(paths), false);
}

function anyClears(runs: readonly Run[]): boolean {
  return runs.some(({ sharing }) => sharing?.clears);
}

export class Claims {
  private readonly runs: readonly Run[];
  /** The last run with the same arguments. */
  private readonly previous: Run | undefined;
  private readonly previousForeign: ReadonlySet<string>;
  private readonly rivalsThatClear = new Map<string, boolean>();
  private hasGivenWay = false;

  constructor(
    private readonly task: Task,
    private readonly session: Session,
    private readonly files: DeclaredFiles,
    private readonly findings: Findings,
  ) {
    this.runs = findings.record?.runs ?? [];
    this.previous = this.runs.find((run) => run.arguments === findings.conditions.arguments);
    this.previousForeign = new Set(this.previous?.sharing?.foreign);
  }

  /** Why a restore must not remove the file or link at `path`, if there is a reason. */
  reasonToKeep(path: string): string | undefined {
    const claim = this.claimOn(path, stampsOf([path]), 0);
    if (claim && !claim.givesWay()) return claim.reason;
    if (claim) this.hasGivenWay = true;
    return undefined;
  }

  afterRestore(): Sharing {
    return { foreign: [], clears: this.hasGivenWay || anyClears(this.runs) };
  }

  async survey(): Promise<Claimed> {
    const { files, findings } = this;
    const all = files.outputs.entries().filter((path) => !files.isInput(path, findings.inputs));
    const stamps = stampsOf(all);
    const paths = all.filter((path, index) => stamps.kind(index) !== 'directory' && this.claimOn(path, stamps, index));
    const before = await files.surveyAsOutputs(paths);
    await waitUntilSettled(before.stamps.settleAt);
    const { digest, unreadDigest } = before.summary;
    return {
      paths: new Set(paths),
      digests: [digest, unreadDigest],
      aftermath: () => this.aftermath(paths, before.stamps),
    };
  }

  private aftermath(paths: readonly string[], before: Stamps): Aftermath {
    const after = stampsOf(paths);
    const left = paths.filter((_, index) => before.isSame(index, after, index));
    const hasRemoved = paths.some((_, index) => after.kind(index) === undefined);
    const foreign = left.map((path) => this.files.nameOf(path));
    const clears = left.length === 0 && (hasRemoved || anyClears(this.runs));
    return { left: new Set(left), hasRemoved, sharing: { foreign, clears } };
  }

  private claimOn(path: string, stamps: Stamps, index: number): Claim | undefined {
    const { task, session, files } = this;
    const name = files.nameOf(path);
    if (this.isOwn(name, stamps, index)) return undefined;
    if (files.mayBeSource(path)) return { reason: 'among its inputs, and may be a source', givesWay: () => false };
    // What its dependencies made is in the key, and so cannot be stale.
    if (task.dependencies.some((product) => product.files.outputs.matches(path))) return undefined;

    const rival = session.producers().find((other) => other.name !== task.name && other.outputs.matches(path))?.name;
    if (rival !== undefined) {
      const givesWay = (): boolean =>
        anyClears(this.runs) || (!this.previousForeign.has(name) && this.takesTurnsWith(rival));
      return { reason: `also an output of \`${rival}\``, givesWay };
    }
    if (!this.mayBeOfOtherArguments(name)) return undefined;
    return { reason: 'from a run that may have had other arguments', givesWay: () => anyClears(this.runs) };
  }

  /** Whether the last run with these arguments made the file, and it is still as it was. */
  private isOwn(name: string, stamps: Stamps, index: number): boolean {
    const { previous } = this;
    if (!previous?.sharing || this.previousForeign.has(name)) return false;
    const at = previous.outputs.indexOf(name);
    return at !== undefined && stamps.isSame(index, previous.outputs.stamps, at);
  }

  private mayBeOfOtherArguments(name: string): boolean {
    const { runs, previous, task } = this;
    // The last list is that of the positional arguments.
    const hasParameters = task.arguments.length > 1;
    if (!hasParameters) return false;
    if (runs.length === 0 || this.previousForeign.has(name)) return true;
    return runs.some((run) => run !== previous && run.outputs.indexOf(name) !== undefined);
  }

  /** A rival that removes others' files, as `debug` may those of `release`, is taken for an alternative. */
  private takesTurnsWith(rival: string): boolean {
    const { session, rivalsThatClear } = this;
    if (session.confirmed.has(rival)) return false;
    if (!rivalsThatClear.has(rival)) {
      const record = parseRecord(RecordFile.read(recordPath(session.justfile, rival)));
      rivalsThatClear.set(rival, anyClears(record?.runs ?? []));
    }
    return rivalsThatClear.get(rival)!;
  }
}
