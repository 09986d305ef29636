// Only what a clean checkout would build is stored. This file finds the signs that a run built something else.
import type { CurrentState } from '../skip/current-state.js';
import { adviceToDeclare, adviceToExclude } from './advice.js';
import { isUnchanged, wroteNothing } from './file-changes.js';
import type { FoundOutput } from './found-outputs.js';
import type { OutputChanges } from './tracked-run.js';

/**
 * The files among the outputs that the run did not make. The archive leaves them out, but the result may depend on
 * them.
 */
export function filesBeside(changes: OutputChanges): FoundOutput[] {
  const untouched = new Set(changes.untouched);
  return changes.before.files.filter((output) => untouched.has(output) || changes.before.isSource(output));
}

/** Why jr neither cleans, restores nor stores the outputs, if `name` is an undeclared state file. */
export function reasonOfStateFile(name: string, { files }: CurrentState): string {
  return `\`${name}\` may tell a tool what is built already, and is not declared; ${adviceToDeclare(name, files)}, or ${adviceToExclude(name, files)}`;
}

/** Why the outputs may differ from those of a clean checkout, because of a file that is not among them. */
export function reasonBesideOutputs(
  { toolState, wasIdle, unmade }: OutputChanges,
  state: CurrentState,
): string | undefined {
  const { stateFile } = toolState;
  if (stateFile !== undefined && !state.files.outputs.matches(state.files.pathOf(stateFile)))
    return reasonOfStateFile(stateFile, state);
  if (!wasIdle || stateFile !== undefined) return undefined;
  return `it wrote no output, so \`${unmade}\` was put back; declare the file in which its tool keeps state, or delete its outputs`;
}

/** Why the outputs must not be stored, and what a user can do about it. */
export function reasonNotToStore(changes: OutputChanges, state: CurrentState): string | undefined {
  const { before, untouched, toolState, unmade, reusedObject, contested } = changes;
  const { call, files } = state;
  if (contested)
    return `\`${contested.recipe}\` ran at the same time and may have written \`${contested.name}\`; give each its own outputs`;
  const beside = reasonBesideOutputs(changes, state);
  if (beside !== undefined) return beside;
  if (reusedObject !== undefined)
    return `it may have used \`${reusedObject}\` from an earlier build; ${adviceToDeclare(reusedObject, files)}`;

  const deleteOutputs = `delete its outputs once${call.cleans ? '' : ', and `"jr:clean"` keeps them clean from then on'}`;
  if (toolState.stateFile !== undefined && unmade !== undefined)
    return `it did not make \`${unmade}\` again; ${deleteOutputs}`;
  const isIdle = wroteNothing(changes);
  const kept = untouched.filter((output) => !before.isSource(output));
  const earlier = kept.find((output) => before.isEarlierOutput(output));
  if (earlier)
    return `it left its earlier output \`${earlier.name}\` untouched; ${call.cleans ? deleteOutputs : 'add `"jr:clean"`'}`;
  const stale = kept.find((output) => isIdle || (output.wasChanged && output.writers.length === 0));
  if (stale) return `it left \`${stale.name}\` untouched, and something else may have written that; ${deleteOutputs}`;
  if (toolState.stateFile !== undefined)
    return `it may have built on \`${toolState.stateFile}\`, which it found there; ${deleteOutputs}`;

  const changed = filesBeside(changes).find((output) => !isUnchanged(changes, output));
  if (!changed) return undefined;
  return before.isSource(changed)
    ? `it changed \`${changed.name}\`, which matches an input; if that is no source, exclude it from \`jr:inputs\``
    : `it changed the status of \`${changed.name}\`, which it did not write; exclude that from \`jr:outputs\``;
}
