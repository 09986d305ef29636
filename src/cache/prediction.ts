// What would become of a recipe now, found out without changing any file of the project.
import type { FileSet } from '../fileset/file-set.js';
import { Build, type Expectation } from './build.js';
import type { CacheContext } from './context.js';
import { DeclaredFiles } from './declared-files.js';
import { DependencyResult } from './dependency-result.js';
import { inputChange } from './fingerprint.js';
import type { CachedRecipe } from './recipe.js';
import { recordPath } from './record/record.js';
import { type CurrentState, currentStateOf } from './skip/current-state.js';
import { stalenessOf } from './skip/staleness.js';
import { recordOf } from './update.js';

export interface Prediction extends Omit<Expectation, 'result'> {
  readonly result: DependencyResult;
  /** Why it is out of date whatever other recipes are about to write, if it is. */
  readonly ownReason: string | undefined;
}

function ownReasonOf(state: CurrentState, reason: string, unwritten: readonly FileSet[]): string | undefined {
  const { context, files, inputs, record } = state;
  if (context.noCache || !record || record.runs.length === 0) return reason;
  const isOwn = (name: string): boolean => !unwritten.some((outputs) => outputs.matches(files.pathOf(name)));
  return inputChange(record.inputs, inputs, isOwn);
}

/** `unwritten` are the outputs of the recipes that would run before it. */
export async function predict(
  call: CachedRecipe,
  context: CacheContext,
  unwritten: readonly FileSet[],
): Promise<Prediction> {
  const files = new DeclaredFiles(call, context);
  const state = await currentStateOf(call, context, files, recordPath(call.identity), recordOf(call));
  const { outcome, reason, result } = await new Build(state, await stalenessOf(state), context.writes.clock).expect();
  return {
    outcome,
    reason,
    result: new DependencyResult(call, files, context.writes, result),
    ownReason: outcome === 'skip' ? undefined : ownReasonOf(state, reason, unwritten),
  };
}
