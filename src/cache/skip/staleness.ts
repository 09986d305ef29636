// Decides whether a recipe is up to date, by comparing the recipe and its outputs with its record.
import type { Snapshot } from '../../fileset/snapshot.js';
import type { Body } from '../recipe/call.js';
import { type DeclaredFiles, OUTPUT_PERMISSIONS } from '../recipe/declared-files.js';
import { bodyChange, type Facts, fingerprintOf, inputChange, reasonToRun } from '../recipe/fingerprint.js';
import type { Run } from '../record/record.js';
import type { CurrentState } from './current-state.js';
import { hintOnIgnoredInputs } from './ignored-inputs.js';

export interface Stale {
  readonly reason: string;
  /** The body and the outputs are here if the comparison got that far. */
  readonly body?: Body | undefined;
  readonly outputs?: Snapshot;
}

export interface UpToDate {
  readonly reason?: undefined;
  readonly body: Body;
  readonly outputs: Snapshot;
  readonly run: Run;
}

export type Staleness = Stale | UpToDate;

/** What jr has found out about a recipe before it skips, restores or runs it. */
export interface Check {
  readonly state: CurrentState;
  readonly staleness: Staleness;
}

export const NO_CACHE = '`--no-cache` is given';

function outputChange(files: DeclaredFiles, before: Snapshot, after: Snapshot): string | undefined {
  const [change] = before.differences(after, OUTPUT_PERMISSIONS);
  if (change?.kind === 'changed') return `output \`${change.name}\` changed`;
  if (change) return `output \`${files.missingOutput() ?? change.name}\` is missing`;
  const input = files.newInputAmongOutputs(before);
  if (input !== undefined) return `input \`${input}\` is new`;
  const output = files.newExclusiveOutput(before);
  return output && `output \`${output}\` is new`;
}

/** Compares `facts` and the outputs with one run of the record. `known` is the body, if it has been evaluated. */
export async function compareWithRun(state: CurrentState, facts: Facts, run: Run, known?: Body): Promise<Staleness> {
  const { call, files, salt } = state;
  const record = state.record!;
  const past = { ...record, fingerprint: run.fingerprint };
  const change = reasonToRun(facts, facts === state ? state.fingerprint : fingerprintOf(facts, salt), past);
  if (change) return { reason: change };

  // If all outputs have been deleted, this shortcut spares looking for each of them.
  const missing = files.seemAllGone(run.outputs) ? files.missingOutput() : undefined;
  if (missing !== undefined) return { reason: `output \`${missing}\` is missing` };
  const outputs = await files.resurveyOutputs(run.outputs);
  const output = outputChange(files, run.outputs, outputs);
  if (output) return { reason: output, outputs };

  const body = known ?? (await call.evaluate());
  if (!body) return { reason: 'a `{{…}}` in its body cannot be evaluated before the recipe runs', outputs };
  const reason = bodyChange({ ...facts, body }, salt, run.fingerprint);
  return reason === undefined ? { body, outputs, run } : { reason, body, outputs };
}

/** The run of the record that has the recipe's present arguments, or else its first run. */
export function runToCompare({ record, fingerprint }: CurrentState): Run | undefined {
  return record?.runs.find((each) => each.arguments === fingerprint.arguments) ?? record?.runs[0];
}

export async function stalenessOf(state: CurrentState): Promise<Staleness> {
  if (state.context.noCache) return { reason: NO_CACHE };
  const run = runToCompare(state);
  const { context, files, inputs, record } = state;
  if (!run) return { reason: record?.unrecorded ?? 'there is no record of an earlier run' };
  const staleness = await compareWithRun(state, state, run);
  if (!context.showsReasons || staleness.reason === undefined) return staleness;
  const isInput = staleness.reason === inputChange(record!.inputs, inputs);
  return isInput ? { reason: staleness.reason + hintOnIgnoredInputs(files, record!.inputs, inputs) } : staleness;
}
