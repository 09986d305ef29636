// Cleans a recipe's outputs, and finds out what its run did to them, by comparing them before and after.
import { isBuildInfo } from '../../fileset/scratch.js';
import { waitUntilSettled } from '../../fileset/stamps.js';
import { removeTree } from '../../system/files/move.js';
import { workDirectoryOf } from '../record/directory.js';
import type { OutputsLeft, Ownership, ToolState } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';
import { Cleaning } from './cleaning.js';
import { fateOf, type FileChanges, isUnchanged, keepsCreationTimes, wroteNothing } from './file-changes.js';
import { type FoundOutput, FoundOutputs } from './found-outputs.js';
import { LastBuild } from './last-build.js';
import { type Contest, Rivals } from './rivals.js';
import { type Evidence, reusedObjectOf, stateFileOf, undeclaredOnRecord, undeclaredStateFile } from './state-files.js';
import { type UndeclaredChanges, UndeclaredFiles, writtenBuildInfo } from './undeclared-files.js';
import { namesOnRecord, unmadeOutputs, withoutStrays } from './unmade-outputs.js';

interface Comparison extends FileChanges {
  /** The outputs after the run, as the record will have them. */
  readonly left: OutputsLeft;
  readonly contested: Contest | undefined;
}

export interface OutputChanges extends Comparison {
  readonly toolState: ToolState;
  /** An output that the run was expected to make again, and did not. */
  readonly unmade: string | undefined;
  /** Whether the run made none of the outputs that cleaning took, so that they were all put back. */
  readonly wasIdle: boolean;
  readonly reusedObject: string | undefined;
  /** The paths of the notes that tsc wrote outside the declared outputs. */
  readonly buildInfo: readonly string[];
}

export class TrackedRun {
  private readonly cleaning: Cleaning;
  private readonly lastBuild: LastBuild;
  private readonly clock: number;
  private readonly startedAt = Date.now();
  /** The undeclared file that an earlier run was found to go by. */
  private readonly stateFile: string | undefined;

  private constructor(
    private readonly state: CurrentState,
    private readonly before: FoundOutputs,
    private readonly undeclared: UndeclaredFiles,
  ) {
    this.cleaning = new Cleaning(state);
    this.lastBuild = new LastBuild(state);
    this.clock = state.context.writes.clock;
    this.stateFile = undeclaredStateFile(state);
  }

  /** `before` are the outputs as they are now. */
  static async begin(state: CurrentState, before: FoundOutputs): Promise<TrackedRun> {
    removeTree(workDirectoryOf(state.recordPath, 'restoring'));
    const undeclared = UndeclaredFiles.survey(state);
    await waitUntilSettled(Math.max(before.snapshot.stamps.settleAt, undeclared.stamps.settleAt));
    const run = new TrackedRun(state, before, undeclared);
    if (run.stateFile === undefined) run.clean();
    return run;
  }

  /** Call this if the body has failed or was stopped. */
  async fail(): Promise<Pick<OutputChanges, 'left' | 'toolState'>> {
    const { state } = this;
    this.cleaning.putBackAll();
    let changes: Comparison | undefined;
    try {
      changes = await this.compare();
      const undeclared = undeclaredOnRecord(this.undeclaredChanges(), state);
      return { left: changes.left, toolState: { stateFile: state.record?.stateFile, undeclared } };
    } finally {
      this.finishCleaning(changes);
    }
  }

  /** Call this if the body has passed. */
  async pass(): Promise<OutputChanges> {
    let changes: OutputChanges | undefined;
    try {
      changes = await this.conclude();
      this.lastBuild.discard();
      return changes;
    } finally {
      if (!changes) this.cleaning.putBackAll();
      this.finishCleaning(changes);
    }
  }

  /**
   * After a restore beside a tool's state, even a recipe without `jr:clean` is cleaned. What its run then makes is
   * right, and what its run leaves unmade is put back.
   */
  private clean(): void {
    const { before, state } = this;
    const cleans = state.call.cleans || this.lastBuild.isReplaced;
    const going = cleans ? before.all.filter((output) => before.mustGo(output) || this.isKnownState(output)) : [];
    const outputs = going.filter((output) => !output.isDirectory);
    const directories = going.filter(({ isDirectory, path }) => isDirectory && path !== state.files.directory);
    // tsc's notes may stay only if all that they describe is still there.
    const notes = cleans || !this.areOutputsIntact() ? this.undeclared.buildInfo : [];
    this.cleaning.take(
      [
        ...notes.map(({ name }) => ({ name, isDisposable: false })),
        ...outputs.map((output) => ({ name: output.name, isDisposable: before.isDisposable(output) })),
      ],
      directories.map(({ name }) => name),
    );
  }

  /** Whether an output that is not the recipe's own is tsc's notes, or a state file that the user has just declared. */
  private isKnownState(output: FoundOutput): boolean {
    const { before, state } = this;
    if (output.writers.length > 0 || before.isSource(output) || before.isBehindLink(output)) return false;
    return isBuildInfo(output.name) || (state.record?.undeclared?.includes(output.name) ?? false);
  }

  private areOutputsIntact(): boolean {
    const names = namesOnRecord(this.state, this.state.fingerprint.arguments);
    return names.length > 0 && names.every((name) => this.before.get(name)?.writers.length);
  }

  private finishCleaning(changes: Comparison | undefined): void {
    this.cleaning.finish((name) => {
      const old = this.before.get(name);
      if (!changes) return false;
      // tsc would have overwritten its notes without jr too.
      return isBuildInfo(name) ? !old || changes.after.get(name) !== undefined : isUnchanged(changes, old!);
    });
  }

  private undeclaredChanges(): UndeclaredChanges {
    const after = UndeclaredFiles.survey(this.state);
    return { before: this.undeclared, after, written: after.writtenSince(this.undeclared) };
  }

  private async conclude(): Promise<OutputChanges> {
    const { before, cleaning, lastBuild, state } = this;
    const undeclared = this.undeclaredChanges();
    // The notes that this run did not write anew are another recipe's.
    cleaning.putBack(cleaning.names.filter((name) => this.undeclared.get(name)));

    const changes = await this.compare();
    const cleaned = before.files.filter(({ name }) => cleaning.has(name));
    const expected = new Set([
      ...withoutStrays(cleaned, state).map(({ name }) => name),
      ...namesOnRecord(state, state.fingerprint.arguments),
      ...lastBuild.names,
    ]);
    const unmade = unmadeOutputs(expected, changes, state, { lastBuild, undeclared: undeclared.after });
    const evidence: Evidence = { ...undeclared, changes, expected, unmade, startedAt: this.startedAt };
    const stateFile = this.stateFile ?? stateFileOf(evidence, state);
    const wasIdle = wroteNothing(changes) && unmade.some((name) => cleaning.has(name));

    // The files that the tool wrote last come before those that a restore has put in their place.
    const isUndone = wasIdle || (stateFile !== undefined && unmade.length > 0);
    if (isUndone) lastBuild.putBack(before);
    const getsFilesBack = isUndone || (!state.call.cleans && cleaned.length > 0);
    if (getsFilesBack) cleaning.putBack(cleaned.map(({ name }) => name));

    const notes = new Rivals(state, this.clock).shareDirectory ? [] : writtenBuildInfo(undeclared);
    return {
      ...(getsFilesBack ? await this.compare() : changes),
      toolState: { stateFile, undeclared: undeclaredOnRecord(undeclared, state) },
      unmade: unmade[0],
      wasIdle,
      reusedObject: reusedObjectOf(evidence, state),
      buildInfo: notes.map(({ path }) => path),
    };
  }

  private async compare(): Promise<Comparison> {
    const { before, state } = this;
    const after = await FoundOutputs.survey(state, before.snapshot);
    const rivals = new Rivals(state, this.clock);
    const hasCreationTimes = keepsCreationTimes(state.files.directory);
    const changes: FileChanges = { before, after, created: [], replaced: [], overwritten: [], untouched: [] };
    const ownership = new Map<string, Ownership>();
    let contested: Contest | undefined;
    for (const output of after.all) {
      const old = this.cleaning.has(output.name) ? undefined : before.get(output.name);
      const fate = fateOf(changes, old, output, hasCreationTimes);
      const rival = fate === 'untouched' ? undefined : rivals.declaring(output.path);
      const mayBeOwn = !rival && !after.isBehindLink(output);
      if (mayBeOwn && fate !== 'untouched') ownership.set(output.name, 'written');
      else if (mayBeOwn && old!.writers.includes(state.fingerprint.arguments)) ownership.set(output.name, 'kept');
      if (output.isDirectory) continue;
      changes[fate].push(fate === 'created' ? output : old!);
      if (rival) contested ??= { name: output.name, recipe: rival };
    }
    const left = before.claim(after.snapshot, (name) => ownership.get(name) ?? 'foreign');
    return { ...changes, left, contested: contested ?? rivals.mentioningOutputs() };
  }
}
