// Decides whether a recipe is up to date, by comparing it and its outputs with its record.
import type { Snapshot } from '../../fileset/snapshot.js';
import { type DeclaredFiles, OUTPUT_PERMISSIONS } from '../declared-files.js';
import { fingerprintOf, reasonToRun } from '../fingerprint.js';
import type { Body } from '../recipe.js';
import type { Run } from '../record/record.js';
import type { CurrentState } from './current-state.js';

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

function outputChange(files: DeclaredFiles, before: Snapshot, after: Snapshot): string | undefined {
  const [change] = before.differences(after, OUTPUT_PERMISSIONS);
  if (change?.kind === 'changed') return `output \`${change.name}\` changed`;
  if (change) return `output \`${files.missingOutput() ?? change.name}\` is missing`;
  const added = files.newInputAmongOutputs(before);
  return added && `input \`${added}\` is new`;
}

export async function stalenessOf(state: CurrentState): Promise<Staleness> {
  const { call, context, files, record, fingerprint } = state;
  if (context.noCache) return { reason: '`--no-cache` is given' };
  const run = record?.runs.find((each) => each.arguments === fingerprint.arguments) ?? record?.runs[0];
  if (!record || !run) return { reason: 'there is no record of a successful run' };
  const past = { ...record, fingerprint: run.fingerprint };
  const change = reasonToRun(state, fingerprint, past);
  if (change) return { reason: change };

  // If all outputs have been deleted, this spares looking for each of them.
  const missing = files.isFirstGone(run.outputs) ? files.missingOutput() : undefined;
  if (missing !== undefined) return { reason: `output \`${missing}\` is missing` };
  const outputs = await files.resurveyOutputs(run.outputs);
  const output = outputChange(files, run.outputs, outputs);
  if (output) return { reason: output, outputs };

  const body = await call.evaluate();
  if (!body) return { reason: 'its body cannot be evaluated ahead', outputs };
  const facts = { ...state, body, inputs: record.inputs };
  const reason = reasonToRun(facts, fingerprintOf(facts, state.salt), past);
  return reason === undefined ? { body, outputs, run } : { reason, body, outputs };
}
