// Finds out what a run did to the recipe's outputs, by comparing them before and after.
import { type Snapshot, UNREAD } from '../../fileset/snapshot.js';
import { waitUntilSettled } from '../../fileset/stamps.js';
import { statOf } from '../../system/files/files.js';
import { ancestors } from '../../system/files/paths.js';
import { type OutputsLeft, type Ownership, ownIndexes, pastOutputsOf } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';
import { Cleaning } from './cleaning.js';
import { type FoundOutput, FoundOutputs } from './found-outputs.js';

/** What became of the files and links. Those that are `created` are as `after` has them, and the rest as `before` has. */
interface FileChanges {
  /** They were not there when the body began. */
  readonly created: FoundOutput[];
  /** A new file has taken the place of each. */
  readonly replaced: FoundOutput[];
  /** They were written in place, and so may have been read first. */
  readonly overwritten: FoundOutput[];
  readonly untouched: FoundOutput[];
}

export interface OutputChanges extends FileChanges {
  readonly before: FoundOutputs;
  readonly after: FoundOutputs;
  /** What the record is to say. */
  readonly left: OutputsLeft;
  /** The names of earlier outputs that were gone when the body began, and that it seems to take for built. */
  readonly missing: readonly string[];
  /** A file that may have been written by another recipe, which ran at the same time and has it among its outputs. */
  readonly contested: { readonly name: string; readonly recipe: string } | undefined;
  /** Whether `jr:clean` was undone, because the run built on a file that had to stay. */
  readonly wasCleaningUndone: boolean;
}

export function wroteNothing({ created, replaced, overwritten }: FileChanges): boolean {
  return created.length + replaced.length + overwritten.length === 0;
}

/** Where files have no creation time, Node gives zero or the change time instead. */
function keepsCreationTimes(directory: string): boolean {
  const device = statOf(directory)?.dev;
  return [...ancestors(directory)]
    .map(statOf)
    .some((stats) => stats && stats.dev === device && stats.birthtimeMs > 0 && stats.birthtimeMs !== stats.ctimeMs);
}

export class TrackedRun {
  private readonly cleaning: Cleaning;
  private readonly clock: number;
  private hasCreationTimes: boolean | undefined;

  private constructor(
    private readonly state: CurrentState,
    private readonly before: FoundOutputs,
  ) {
    this.cleaning = new Cleaning(state);
    this.clock = state.context.writes.clock;
  }

  /** Takes note of the outputs, and removes the earlier ones if the recipe has `jr:clean`. */
  static async begin(state: CurrentState, known: Snapshot | undefined): Promise<TrackedRun> {
    const before = await FoundOutputs.surveyWithWriters(state, known);
    await waitUntilSettled(before.snapshot.stamps.settleAt);
    const run = new TrackedRun(state, before);
    if (state.call.cleans) run.cleaning.remove(before);
    return run;
  }

  async end(): Promise<OutputChanges> {
    try {
      const changes = await this.compare();
      if (!this.cleaning.putBack(changes.missing)) return changes;
      return { ...(await this.compare()), wasCleaningUndone: true };
    } finally {
      this.cleaning.finish();
    }
  }

  private async compare(): Promise<OutputChanges> {
    const { before, state } = this;
    const after = await FoundOutputs.survey(state, before.snapshot);
    const rivals = state.context.writes.since(this.clock).filter(({ name }) => name !== state.call.name);
    const changes: FileChanges = { created: [], replaced: [], overwritten: [], untouched: [] };
    const ownership = new Map<FoundOutput, Ownership>();
    let contested: OutputChanges['contested'];
    for (const output of after.all) {
      const old = this.atStart(output.name);
      const fate = this.fateOf(old, after, output);
      const rival = fate === 'untouched' ? undefined : rivals.find(({ outputs }) => outputs?.matches(output.path));
      if (fate !== 'untouched' && !rival) ownership.set(output, 'written');
      else if (!rival && old!.writers.includes(state.fingerprint.arguments)) ownership.set(output, 'kept');
      if (output.isDirectory) continue;
      changes[fate].push(fate === 'created' ? output : old!);
      if (rival) contested ??= { name: output.name, recipe: rival.name };
    }
    const left = before.claim(after, (output) => ownership.get(output) ?? 'foreign');
    return {
      ...changes,
      before,
      after,
      left,
      missing: this.missing(after, changes),
      contested,
      wasCleaningUndone: false,
    };
  }

  private fateOf(old: FoundOutput | undefined, after: FoundOutputs, output: FoundOutput): keyof FileChanges {
    if (!old || old.isDirectory !== output.isDirectory) return 'created';
    if (this.wasReplaced(old, after, output)) return 'replaced';
    return !output.isDirectory && this.wasOverwritten(old, after, output) ? 'overwritten' : 'untouched';
  }

  private atStart(name: string): FoundOutput | undefined {
    return this.cleaning.removed.has(name) ? undefined : this.before.get(name);
  }

  /** A new file often gets the inode that was freed a moment ago, and `cp -p` gives it the old time too. */
  private wasReplaced(old: FoundOutput, after: FoundOutputs, { index }: FoundOutput): boolean {
    const [earlier, later] = [this.before.snapshot.stamps, after.snapshot.stamps];
    if (earlier.inode(old.index) !== later.inode(index)) return true;
    if (earlier.createdAt(old.index) === later.createdAt(index)) return false;
    return (this.hasCreationTimes ??= keepsCreationTimes(this.state.files.directory));
  }

  /** The change time is no sign of a write, since `chmod -R` moves that of every stale file. */
  private wasOverwritten(old: FoundOutput, after: FoundOutputs, { index }: FoundOutput): boolean {
    const [earlier, later] = [this.before.snapshot, after.snapshot];
    if (earlier.stamps.wasRewritten(old.index, later.stamps, index)) return true;
    const hashes = [earlier.hashAt(old.index), later.hashAt(index)];
    if (hashes.includes(UNREAD)) return earlier.stamps.size(old.index) !== later.stamps.size(index);
    return hashes[0] !== hashes[1];
  }

  /**
   * An incremental compiler whose `dist` has been deleted, but not its `.tsbuildinfo`, makes only what has changed.
   * The sign is that the run kept or updated some files, while earlier outputs stayed away.
   */
  private missing(after: FoundOutputs, changes: FileChanges): string[] {
    const { before, state, cleaning } = this;
    const { created, overwritten, untouched } = changes;
    const isIdle = wroteNothing(changes);
    const hasKept = untouched.some((output) => before.isEarlierOutput(output) || (isIdle && !before.isSource(output)));
    if (!hasKept && overwritten.every((output) => before.isSource(output))) return [];
    const expected = new Set(state.record?.missing);
    for (const name of cleaning.removed) if (!before.get(name)!.isDirectory) expected.add(name);
    // A run that only overwrites what is there is more likely `cp`, after a stale file was deleted by hand.
    if (hasKept || created.length > 0) {
      for (const past of pastOutputsOf(state.record).filter((each) => each.arguments === state.fingerprint.arguments))
        for (const index of ownIndexes(past))
          if (past.outputs.stamps.kind(index) !== 'directory') expected.add(past.outputs.names[index]!);
    }
    const { files } = state;
    return [...expected].filter(
      (name) =>
        !this.atStart(name) && after.snapshot.indexOf(name) === undefined && files.outputs.matches(files.pathOf(name)),
    );
  }
}
