// What would become of a recipe now, found out without changing any file of the project.
import type { FileSet } from '../fileset/file-set.js';
import { Build, type Expectation } from './build.js';
import { type CacheRequest, checkRecipe } from './check.js';
import { DeclaredFiles } from './recipe/declared-files.js';
import type { DependencyResult } from './recipe/dependency-result.js';
import { inputChange } from './recipe/fingerprint.js';
import { RecordFile } from './record/file.js';
import { recordPath } from './record/record.js';
import type { CurrentState } from './skip/current-state.js';
import { RecordKeeper } from './skip/record-keeper.js';

export interface Prediction extends Omit<Expectation, 'result'> {
  readonly result: DependencyResult;
  /** Why the recipe is out of date, if that is so whatever other recipes are about to write. */
  readonly ownReason: string | undefined;
}

function ownReasonOf(state: CurrentState, reason: string, unwritten: readonly FileSet[]): string | undefined {
  const { context, files, inputs, record } = state;
  if (context.noCache || !record || record.runs.length === 0) return reason;
  const isOwn = (name: string): boolean => !unwritten.some((outputs) => outputs.matches(files.pathOf(name)));
  return inputChange(record.inputs, inputs, isOwn);
}

/** `unwritten` are the outputs of the recipes that would run before this recipe. */
export async function predict(request: CacheRequest, unwritten: readonly FileSet[]): Promise<Prediction> {
  const { call, context } = request;
  const files = new DeclaredFiles(call, context);
  const path = recordPath(call.identity);
  const check = await checkRecipe(request, files, path, RecordFile.read(path));
  const { state } = check;
  const { outcome, reason, notRestored, result } = await new Build(request, check, new RecordKeeper(state)).expect();
  return {
    outcome,
    reason,
    notRestored,
    result: context.results.add(call, files, { ...result, dependencies: call.dependencies }),
    ownReason: outcome === 'skip' ? undefined : ownReasonOf(state, reason, unwritten),
  };
}
