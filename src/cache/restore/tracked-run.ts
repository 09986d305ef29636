// Cleans a recipe's outputs, and finds out what its run did to them, by comparing them before and after.
import { isBuildInfo } from '../../fileset/scratch.js';
import { waitUntilSettled } from '../../fileset/stamps.js';
import { removeTree } from '../../system/files/move.js';
import { workDirectoryOf } from '../record/directory.js';
import type { OutputsLeft, Ownership, ToolState } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';
import { Cleaning, type FileToClean } from './cleaning.js';
import { fateOf, type FileChanges, isUnchanged, keepsCreationTimes, wroteNothing } from './file-changes.js';
import { type FoundOutput, FoundOutputs } from './found-outputs.js';
import { LastBuild } from './last-build.js';
import { type Contest, Rivals } from './rivals.js';
import { type Evidence, reusedObjectOf, stateFileOf, undeclaredOnRecord, undeclaredStateFile } from './state-files.js';
import { UndeclaredFiles } from './undeclared-files.js';
import { namesOnRecord, unmadeOutputs } from './unmade-outputs.js';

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

  async end(hasPassed: boolean): Promise<OutputChanges> {
    let changes: OutputChanges | undefined;
    try {
      return (changes = await this.conclude(hasPassed));
    } finally {
      if (!changes) this.cleaning.putBackAll();
      this.cleaning.finish((name) => {
        const old = this.before.get(name);
        // tsc would have overwritten its notes without jr too.
        if (isBuildInfo(name)) return changes !== undefined && (!old || changes.after.get(name) !== undefined);
        return changes !== undefined && isUnchanged(changes, old!);
      });
    }
  }

  /**
   * After a restore beside a tool's state, even a recipe without `jr:clean` is cleaned. What its run then makes is right,
   * and what its run leaves unmade is put back.
   */
  private clean(): void {
    const { before, undeclared } = this;
    const { call, files, record, fingerprint } = this.state;
    const cleans = call.cleans || this.lastBuild.isReplaced;
    // A state file that the user has since declared, as jr advised, was written by the recipe too.
    const wasUndeclared = new Set(record?.undeclared);
    const mustGo = (output: FoundOutput): boolean =>
      before.mustGo(output) ||
      (output.writers.length === 0 &&
        !before.isSource(output) &&
        !before.isBehindLink(output) &&
        (isBuildInfo(output.name) || wasUndeclared.has(output.name)));
    const going = cleans ? before.all.filter(mustGo) : [];

    // tsc's notes may stay only if all that they describe is still there.
    const own = namesOnRecord(this.state, fingerprint.arguments);
    const isIntact = !cleans && own.length > 0 && own.every((name) => before.get(name)?.writers.length);
    const notes: FileToClean[] = isIntact
      ? []
      : undeclared.buildInfo.map(({ name }) => ({ name, isDisposable: false }));
    const outputs = going.flatMap((output) =>
      output.isDirectory ? [] : { name: output.name, isDisposable: before.isDisposable(output) },
    );
    const directories = going.filter(({ isDirectory, path }) => isDirectory && path !== files.directory);
    this.cleaning.take(
      [...notes, ...outputs],
      directories.map(({ name }) => name),
    );
  }

  private async conclude(hasPassed: boolean): Promise<OutputChanges> {
    const { before, cleaning, lastBuild, state } = this;
    const after = UndeclaredFiles.survey(state);
    const written = after.writtenSince(this.undeclared);
    // The notes that this run did not write anew are another recipe's.
    cleaning.putBack(cleaning.names.filter((name) => this.undeclared.get(name)));
    if (!hasPassed) cleaning.putBackAll();

    const changes = await this.compare();
    const cleaned = cleaning.names.filter((name) => before.get(name));
    const expected = new Set([...cleaned, ...namesOnRecord(state, state.fingerprint.arguments), ...lastBuild.names]);
    const unmade = unmadeOutputs(expected, changes, state, lastBuild);
    const evidence: Evidence = { changes, before: this.undeclared, after, written, expected, unmade };
    const stateFile = this.stateFile ?? (hasPassed ? stateFileOf(evidence, state) : state.record?.stateFile);
    const wasIdle = hasPassed && wroteNothing(changes) && unmade.some((name) => cleaning.has(name));

    const isUndone = hasPassed && (wasIdle || (stateFile !== undefined && unmade.length > 0));
    if (isUndone || (hasPassed && stateFile !== undefined)) lastBuild.putBack(before);
    const getsBack = isUndone || (hasPassed && !state.call.cleans);
    if (getsBack) cleaning.putBack(cleaned);
    if (hasPassed) lastBuild.discard();
    const hasGotBack = (getsBack && cleaned.length > 0) || (stateFile !== undefined && lastBuild.isReplaced);
    const rivals = new Rivals(state, this.clock);
    return {
      ...(hasGotBack || isUndone ? await this.compare() : changes),
      toolState: { stateFile, undeclared: undeclaredOnRecord(evidence, state) },
      unmade: unmade[0],
      wasIdle,
      reusedObject: reusedObjectOf(evidence, state),
      buildInfo: rivals.shareDirectory
        ? []
        : after.buildInfo.flatMap((file) => (written.includes(file) ? file.path : [])),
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
