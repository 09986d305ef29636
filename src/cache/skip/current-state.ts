// How things stand before a recipe is skipped, restored or run.
import type { CachedRecipe } from '../recipe/call.js';
import type { CacheContext } from '../recipe/context.js';
import { type DeclaredFiles, requiredInputs } from '../recipe/declared-files.js';
import { type DependencyStates, dependencyStatesOf } from '../recipe/dependency-states.js';
import { areSame, type Facts, type Fingerprint, fingerprintOf } from '../recipe/fingerprint.js';
import type { RecordFile } from '../record/file.js';
import { parseRecord, type RunRecord } from '../record/record.js';

export interface CurrentState extends Omit<Facts, 'dependencies'>, DependencyStates {
  readonly call: CachedRecipe;
  readonly files: DeclaredFiles;
  /** The write counter before jr looked at any file. A later write may have made this state out of date. */
  readonly clock: number;
  readonly recordPath: string;
  /** The file that the record was read from. */
  readonly recordFile: RecordFile | undefined;
  readonly record: RunRecord | undefined;
  /** This is false if the file at `recordPath` differs from `record`, so that even a skip has to write the file. */
  readonly isRecordSaved: boolean;
  readonly salt: string;
  /** The hashes of the recipe as it is now, without the body, which has not been evaluated yet. */
  readonly fingerprint: Fingerprint;
}

export async function currentStateOf(
  call: CachedRecipe,
  context: CacheContext,
  files: DeclaredFiles,
  recordPath: string,
  recordFile: RecordFile | undefined,
): Promise<CurrentState> {
  const { clock } = context.writes;
  const record = parseRecord(recordFile);
  const inputs = await files.surveyInputs(record?.inputs);
  if (!record || !inputs.repeats(record.inputs) || !areSame(requiredInputs(call), record.inputPatterns))
    files.checkInputs(inputs);
  const facts = { call, context, inputs, ...(await dependencyStatesOf(call, context)), body: undefined };
  const salt = record?.salt ?? crypto.randomUUID();
  const fingerprint = fingerprintOf(facts, salt);
  return { ...facts, files, clock, recordPath, recordFile, record, isRecordSaved: true, salt, fingerprint };
}

/** Returns the state with another record than the one at `recordPath`. */
export function withRecord(state: CurrentState, recordFile: RecordFile, record: RunRecord): CurrentState {
  const { salt } = record;
  return { ...state, recordFile, record, isRecordSaved: false, salt, fingerprint: fingerprintOf(state, salt) };
}
