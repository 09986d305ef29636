// How things stand before a recipe is skipped, restored or run.
import type { CacheContext } from '../context.js';
import type { DeclaredFiles } from '../declared-files.js';
import { statesOf } from '../dependency-result.js';
import { areSame, type Facts, type Fingerprint, fingerprintOf } from '../fingerprint.js';
import type { CachedRecipe } from '../recipe.js';
import type { RecordFile } from '../record/file.js';
import { parseFormat1, upgrade } from '../record/format-1.js';
import { parseRecord, type RunRecord } from '../record/record.js';

export interface CurrentState extends Facts {
  readonly call: CachedRecipe;
  readonly files: DeclaredFiles;
  readonly recordPath: string;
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
  if (!current || !inputs.repeats(current.inputs) || !areSame(call.inputs, current.inputPatterns))
    files.checkInputs(inputs);
  const record = old ? await upgrade(old, recordPath, call, files, inputs) : current;
  const salt = record?.salt ?? crypto.randomUUID();
  const facts = { call, context, inputs, dependencies: await statesOf(call.dependencies), body: undefined };
  return { ...facts, files, recordPath, recordFile, record, salt, fingerprint: fingerprintOf(facts, salt) };
}
