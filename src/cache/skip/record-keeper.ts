// Keeps one recipe's record in step with what happens to the recipe. No failure in here fails a run.
import { unlinkSync } from 'node:fs';
import type { Snapshot } from '../../fileset/snapshot.js';
import { causeOf, orUndefined } from '../../system/os-error.js';
import { OUTPUT_PERMISSIONS, requiredInputs } from '../recipe/declared-files.js';
import { areSame, inputChange } from '../recipe/fingerprint.js';
import {
  isOwn,
  type OutputHistory,
  type OutputsLeft,
  ownIndexes,
  pastOutputsOf,
  type Run,
  type ToolState,
  writeRecord,
} from '../record/record.js';
import type { CurrentState } from './current-state.js';

/**
 * Keeps only the recipe's own files of a past run. With `latest`, a file stays only if the latest run left it unchanged
 * and did not claim it.
 */
function stillOwn(past: OutputsLeft, latest?: OutputsLeft): OutputsLeft[] {
  const indexes = ownIndexes(past).filter((index) => {
    if (!latest) return true;
    const at = latest.outputs.indexOf(past.outputs.names[index]!);
    if (at === undefined || isOwn(latest, at)) return false;
    return past.outputs.isSame(index, latest.outputs, at, OUTPUT_PERMISSIONS);
  });
  if (indexes.length === 0) return [];
  const own = indexes.map((index) => past.own[index]).join('');
  return [{ arguments: past.arguments, outputs: past.outputs.select(indexes), own }];
}

const UNFINISHED = 'its last run failed or was stopped';

export class RecordKeeper {
  /** This is false if there is to be no record, or once writing the record has failed. */
  isEnabled = true;

  constructor(private readonly state: CurrentState) {}

  /** Notes the new stamps of a run that is still up to date. */
  refresh(run: Run): void {
    const { record, inputs } = this.state;
    const runs = record!.runs.map((each) => (each.arguments === run.arguments ? run : each));
    this.write(inputs, { ...record!, runs });
  }

  /** Forgets the last run, but not which files it wrote, so that the recipe is not up to date if this run is killed. */
  beginRun(): void {
    const { record, inputs } = this.state;
    if (record && !this.write(inputs, { ...this.historyBefore(undefined, record), unrecorded: UNFINISHED }))
      this.remove();
  }

  /** `inputs` is the snapshot of the inputs after the run. */
  addRun(run: Run, toolState: ToolState, inputs: Snapshot): void {
    const history = this.historyBefore(run, toolState);
    this.write(inputs, { ...history, runs: [...history.runs, run] });
  }

  addRestore(run: Run, toolState: ToolState): void {
    // Removing the old record and writing a new file is far quicker than replacing the old file.
    this.remove();
    this.addRun(run, toolState, this.state.inputs);
  }

  /**
   * Notes the files of a run that failed, or that passed and cannot be trusted for the reason `unrecorded`. The files
   * are the recipe's own all the same.
   */
  addOutputs(left: OutputsLeft, toolState: ToolState, unrecorded?: string): void {
    const { record, inputs } = this.state;
    const history = this.historyBefore(left, toolState);
    const earlier = [...stillOwn(left), ...history.earlier];
    if (record || unrecorded || earlier.length > 0 || toolState.undeclared?.length)
      this.write(inputs, { ...history, earlier, unrecorded: unrecorded ?? UNFINISHED });
  }

  giveUp(error: unknown): void {
    const { call } = this.state;
    call.report({
      kind: 'warning',
      message: `cannot update \`.justcache\` for recipe \`${call.name}\`: ${causeOf(error)}`,
    });
    this.isEnabled = false;
  }

  /**
   * The runs with other arguments that stay up to date. A run may undo another in ways that no output shows, so a run
   * stays only if the same command asked for it.
   */
  private otherRuns(): Run[] {
    const { call, context, record, recordPath, inputs, fingerprint } = this.state;
    if (!record || inputChange(record.inputs, inputs) || !areSame(call.outputs, record.outputPatterns)) return [];
    const requested = context.requested.get(recordPath)!;
    return record.runs.filter((run) => run.arguments !== fingerprint.arguments && requested.has(run.arguments));
  }

  /** What stays of the record once `latest` has happened. */
  private historyBefore(latest: OutputsLeft | undefined, { undeclared, stateFile }: ToolState): OutputHistory {
    const runs = this.otherRuns();
    const superseded = pastOutputsOf(this.state.record).filter((past) => !runs.some((run) => run === past));
    return {
      runs,
      earlier: superseded.flatMap((past) => stillOwn(past, latest)),
      undeclared,
      stateFile,
    };
  }

  /** Returns whether the record was written. */
  private write(inputs: Snapshot, { runs, earlier, undeclared, stateFile, unrecorded }: OutputHistory): boolean {
    if (!this.isEnabled) return false;
    const { call, salt, record, recordFile, recordPath } = this.state;
    const inputFiles = inputs.repeats(record?.inputs) ? recordFile?.inputFiles() : undefined;
    const fields = { recipe: call.name, salt, inputPatterns: requiredInputs(call), outputPatterns: call.outputs };
    try {
      writeRecord(recordPath, { ...fields, runs, earlier, undeclared, stateFile, unrecorded, inputs }, inputFiles);
      // A record that was found at another path has now moved.
      if (recordFile && recordFile.path !== recordPath) this.remove();
    } catch (error) {
      this.giveUp(error);
    }
    return this.isEnabled;
  }

  private remove(): void {
    const { recordFile } = this.state;
    if (!recordFile) return;
    // The old record's list of inputs is read before the file goes, because the new record may reuse the list.
    recordFile.inputFiles();
    orUndefined(() => unlinkSync(recordFile.path));
  }
}
