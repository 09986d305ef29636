// How things stand before a recipe is skipped, restored or run.
import type { CacheContext } from '../context.js';
import { type DeclaredFiles, requiredInputs } from '../declared-files.js';
import { type DependencyStates, dependencyStatesOf } from '../dependency-states.js';
import { areSame, type Facts, type Fingerprint, fingerprintOf } from '../fingerprint.js';
import type { CachedRecipe } from '../recipe.js';
import type { RecordFile } from '../record/file.js';
import { parseFormat1, upgrade } from '../record/format-1.js';
import { parseRecord, type RunRecord } from '../record/record.js';

export interface CurrentState extends Omit<Facts, 'dependencies'>, DependencyStates {
  readonly call: CachedRecipe;
  readonly files: DeclaredFiles;
  readonly recordPath: string;
  /** It is at another path if it was written under a former name. */
  readonly recordFile: RecordFile | undefined;
  readonly record: RunRecord | undefined;
  readonly salt: string;
  /** It lacks the body, which has not been evaluated yet. */
  readonly fingerprint: Fingerprint;
}

export async function currentStateOf(
  call: CachedRecipe,
  context: CacheContext,
  files: DeclaredFiles,
  recordPath: string,
  recordFile: RecordFile | undefined,
): Promise<CurrentState> {
  const current = parseRecord(recordFile);
  const old = recordFile && !current ? parseFormat1(recordFile.fields()) : undefined;
  const inputs = await files.surveyInputs(current?.inputs);
  if (!current || !inputs.repeats(current.inputs) || !areSame(requiredInputs(call), current.inputPatterns))
    files.checkInputs(inputs);
  const facts = { call, context, inputs, ...(await dependencyStatesOf(call, context.writes)), body: undefined };
  const record = old ? await upgrade(old, recordFile!.path, facts, files) : current;
  const salt = record?.salt ?? crypto.randomUUID();
  return { ...facts, files, recordPath, recordFile, record, salt, fingerprint: fingerprintOf(facts, salt) };
}
