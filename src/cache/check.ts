// Finds out whether a recipe is up to date. A run and a plan both begin with this check.
import type { LegacyAdapter } from './legacy/adapter.js';
import type { CachedRecipe } from './recipe/call.js';
import type { CacheContext } from './recipe/context.js';
import { type DeclaredFiles, requiredInputs } from './recipe/declared-files.js';
import { areSame } from './recipe/fingerprint.js';
import type { RecordFile } from './record/file.js';
import { currentStateOf } from './skip/current-state.js';
import { type Check, stalenessOf } from './skip/staleness.js';

/** All that the cache needs for one recipe's turn. */
export interface CacheRequest {
  readonly call: CachedRecipe;
  readonly context: CacheContext;
  /** Loads the adapter for what older versions of jr stored. The cache calls this only after a miss. */
  legacy(): Promise<LegacyAdapter>;
}

/** `file` is the record's file, if there is one at `path`. */
export async function checkRecipe(
  { call, context, legacy }: CacheRequest,
  files: DeclaredFiles,
  path: string,
  file: RecordFile | undefined,
): Promise<Check> {
  const state = await currentStateOf(call, context, files, path, file);
  const check = { state, staleness: await stalenessOf(state) };
  return check.staleness.reason === undefined ? check : (await legacy()).withOlderRecord(check);
}

/** Whether the recipe is up to date, and its record needs no change. */
export function writesNothing({ state, staleness }: Check): boolean {
  const { call, inputs, record, isRecordSaved } = state;
  return (
    staleness.reason === undefined &&
    isRecordSaved &&
    staleness.outputs.repeats(staleness.run.outputs) &&
    inputs.repeats(record!.inputs) &&
    areSame(requiredInputs(call), record!.inputPatterns)
  );
}
