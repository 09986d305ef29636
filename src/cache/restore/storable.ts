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
  return (
    `a tool may skip work because of \`${name}\`, which is not a declared output; ` +
    `${adviceToDeclare(name, files)}, or ${adviceToExclude(name, files)}`
  );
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
  return (
    `the run wrote no output, so jr put the earlier \`${unmade}\` back; ` +
    `if a tool notes in some file what it has built, declare that file as an output, or else delete the outputs`
  );
}

/** Why the outputs must not be stored, and what a user can do about it. */
export function reasonNotToStore(changes: OutputChanges, state: CurrentState): string | undefined {
  const { before, untouched, toolState, unmade, reusedObject, contested } = changes;
  const { call, files } = state;
  if (contested)
    return (
      `\`${contested.recipe}\` ran at the same time and may have written \`${contested.name}\`; ` +
      `give the two recipes separate outputs`
    );
  const beside = reasonBesideOutputs(changes, state);
  if (beside !== undefined) return beside;
  if (reusedObject !== undefined)
    return `the run may have used \`${reusedObject}\` from an earlier build; ${adviceToDeclare(reusedObject, files)}`;

  const addClean = 'add `"jr:clean"` so that jr removes old outputs before each run';
  const deleteOutputs = `delete the recipe's outputs once${call.cleans ? '' : `, and ${addClean}`}`;
  if (toolState.stateFile !== undefined && unmade !== undefined)
    return `the run did not rebuild the output \`${unmade}\`; ${deleteOutputs}`;
  const isIdle = wroteNothing(changes);
  const kept = untouched.filter((output) => !before.isSource(output));
  const earlier = kept.find((output) => before.isEarlierOutput(output));
  if (earlier)
    return (
      `the run did not rewrite \`${earlier.name}\`, an output of an earlier run; ` +
      (call.cleans ? deleteOutputs : addClean)
    );
  const stale = kept.find((output) => isIdle || (output.wasChanged && output.writers.length === 0));
  if (stale)
    return (
      `the run did not rewrite the output \`${stale.name}\`, which another program may have written; ` + deleteOutputs
    );
  if (toolState.stateFile !== undefined)
    return `a tool may have skipped work because \`${toolState.stateFile}\` was there before the run; ${deleteOutputs}`;

  const changed = filesBeside(changes).find((output) => !isUnchanged(changes, output));
  if (!changed) return undefined;
  return before.isSource(changed)
    ? `the run changed \`${changed.name}\`, which is both an input and an output; ` +
        `if the file is generated, exclude it from \`jr:inputs\` with \`!\``
    : `the run changed the permissions or timestamps of \`${changed.name}\` but did not write the file; ` +
        `exclude it from \`jr:outputs\` with \`!\``;
}
