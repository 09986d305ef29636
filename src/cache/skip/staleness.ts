// Decides whether a recipe is up to date, by comparing it and its outputs with its record.
import type { Snapshot } from '../../fileset/snapshot.js';
import { type DeclaredFiles, OUTPUT_PERMISSIONS } from '../declared-files.js';
import { bodyChange, type Facts, fingerprintOf, inputChange, reasonToRun } from '../fingerprint.js';
import { allFormerFacts } from '../former-names.js';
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
  /** Whether the record has the run as it was hashed under a former name. */
  readonly isRenamed?: boolean;
}

export type Staleness = Stale | UpToDate;

export const NO_CACHE = '`--no-cache` is given';

function outputChange(files: DeclaredFiles, before: Snapshot, after: Snapshot): string | undefined {
  const [change] = before.differences(after, OUTPUT_PERMISSIONS);
  if (change?.kind === 'changed') return `output \`${change.name}\` changed`;
  if (change) return `output \`${files.missingOutput() ?? change.name}\` is missing`;
  const added = files.newInputAmongOutputs(before);
  return added && `input \`${added}\` is new`;
}

/** `known` is the body, if it has been evaluated. */
async function compare(state: CurrentState, facts: Facts, run: Run, known?: Body): Promise<Staleness> {
  const { call, files, salt } = state;
  const record = state.record!;
  const past = { ...record, fingerprint: run.fingerprint };
  const change = reasonToRun(facts, facts === state ? state.fingerprint : fingerprintOf(facts, salt), past);
  if (change) return { reason: change };

  // If all outputs have been deleted, this spares looking for each of them.
  const missing = files.seemAllGone(run.outputs) ? files.missingOutput() : undefined;
  if (missing !== undefined) return { reason: `output \`${missing}\` is missing` };
  const outputs = await files.resurveyOutputs(run.outputs);
  const output = outputChange(files, run.outputs, outputs);
  if (output) return { reason: output, outputs };

  const body = known ?? (await call.evaluate());
  if (!body) return { reason: 'its body cannot be evaluated ahead', outputs };
  const reason = bodyChange({ ...facts, body }, salt, run.fingerprint);
  return reason === undefined ? { body, outputs, run } : { reason, body, outputs };
}

export async function stalenessOf(state: CurrentState): Promise<Staleness> {
  const { call, context, record, fingerprint, inputs, salt } = state;
  if (context.noCache) return { reason: NO_CACHE };
  const run = record?.runs.find((each) => each.arguments === fingerprint.arguments) ?? record?.runs[0];
  if (!record || !run) return { reason: 'there is no record of a successful run' };
  const staleness = await compare(state, state, run);
  // A name is part of the hashes of the dependencies and the body, and of nothing else.
  const mayBeRenamed = staleness.outputs ? staleness.body !== undefined : !inputChange(record.inputs, inputs);
  if (staleness.reason === undefined || !mayBeRenamed) return staleness;
  for (const former of await allFormerFacts(state, call.formerNames())) {
    const formerly = await compare(state, former, run, staleness.body);
    if (formerly.reason !== undefined) continue;
    const renamed = { ...run, fingerprint: fingerprintOf({ ...state, body: formerly.body }, salt) };
    return { ...formerly, run: renamed, isRenamed: true };
  }
  return staleness;
}
