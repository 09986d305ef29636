// Finds out what a run did to the recipe's outputs, by comparing them before and after.
import type { Snapshot } from '../../fileset/snapshot.js';
import { waitUntilSettled } from '../../fileset/stamps.js';
import type { Incompleteness, OutputsLeft, Ownership } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';
import { Cleaning } from './cleaning.js';
import { fateOf, type FileChanges, keepsCreationTimes } from './file-changes.js';
import { FoundOutputs } from './found-outputs.js';
import { incompletenessAfter } from './incomplete-outputs.js';

export interface OutputChanges extends FileChanges {
  /** The outputs after the run, as the record will have them. */
  readonly left: OutputsLeft;
  readonly incompleteness: Incompleteness;
  /** A file that may have been written by another recipe, which ran at the same time and has it among its outputs. */
  readonly contested: { readonly name: string; readonly recipe: string } | undefined;
  /** Whether `jr:clean` was undone, because the run built on a file that had to stay. */
  readonly wasCleaningUndone: boolean;
}

export class TrackedRun {
  private readonly cleaning: Cleaning;
  private readonly clock: number;

  private constructor(
    private readonly state: CurrentState,
    private readonly before: FoundOutputs,
  ) {
    this.cleaning = new Cleaning(state);
    this.clock = state.context.writes.clock;
  }

  /** Surveys the outputs, and removes those of earlier runs if the recipe has `jr:clean`. */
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
      if (!this.cleaning.putBack(changes.incompleteness.missing)) return changes;
      return { ...(await this.compare()), wasCleaningUndone: true };
    } finally {
      this.cleaning.finish();
    }
  }

  private async compare(): Promise<OutputChanges> {
    const { before, state } = this;
    const { removed } = this.cleaning;
    const after = await FoundOutputs.survey(state, before.snapshot);
    const rivals = state.context.writes.since(this.clock).filter(({ name }) => name !== state.call.name);
    const hasCreationTimes = keepsCreationTimes(state.files.directory);
    const changes: FileChanges = { before, after, created: [], replaced: [], overwritten: [], untouched: [] };
    const ownership = new Map<string, Ownership>();
    let contested: OutputChanges['contested'];
    for (const output of after.all) {
      const old = removed.has(output.name) ? undefined : before.get(output.name);
      const fate = fateOf(changes, old, output, hasCreationTimes);
      const rival = fate === 'untouched' ? undefined : rivals.find(({ outputs }) => outputs?.matches(output.path));
      const mayBeOwn = !rival && !after.isBehindLink(output);
      if (mayBeOwn && fate !== 'untouched') ownership.set(output.name, 'written');
      else if (mayBeOwn && old!.writers.includes(state.fingerprint.arguments)) ownership.set(output.name, 'kept');
      if (output.isDirectory) continue;
      changes[fate].push(fate === 'created' ? output : old!);
      if (rival) contested ??= { name: output.name, recipe: rival.name };
    }
    const left = before.claim(after.snapshot, (name) => ownership.get(name) ?? 'foreign');
    return {
      ...changes,
      left,
      incompleteness: incompletenessAfter(changes, state, removed),
      contested,
      wasCleaningUndone: false,
    };
  }
}
