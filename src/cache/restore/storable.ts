// Only what a clean checkout would build is stored. This file finds the signs that a run built something else.
import { isUnchanged, wroteNothing } from './file-changes.js';
import type { FoundOutput } from './found-outputs.js';
import type { OutputChanges } from './tracked-run.js';

/**
 * The advice begins with the audit, because a tool whose notes `jr:clean` misses does not make the removed files again.
 */
const ADD_CLEAN = 'check `jr:outputs` with `--audit`, then add `"jr:clean"`';
const DELETE_OUTPUTS = 'delete its outputs once, and `"jr:clean"` keeps them clean from then on';

/**
 * The files among the outputs that the run did not make. The archive leaves them out, but the result may depend on
 * them.
 */
export function filesBeside(changes: OutputChanges): FoundOutput[] {
  const untouched = new Set(changes.untouched);
  return changes.before.files.filter((output) => untouched.has(output) || changes.before.isSource(output));
}

/** Why the outputs must not be stored, and what a user can do about it. */
export function reasonNotToStore(changes: OutputChanges): string | undefined {
  const { before, overwritten, untouched, incompleteness, contested } = changes;
  if (contested)
    return `\`${contested.recipe}\` ran at the same time and may have written \`${contested.name}\`; give each its own \`jr:outputs\``;
  if (incompleteness.missing.length > 0)
    return `it did not make \`${incompleteness.missing[0]}\` again; ${DELETE_OUTPUTS}`;

  const isIdle = wroteNothing(changes);
  const kept = untouched.filter((output) => !before.isSource(output));
  const earlier = kept.find((output) => before.isEarlierOutput(output));
  if (earlier && !changes.wasCleaningUndone)
    return `it left its earlier output \`${earlier.name}\` untouched; ${ADD_CLEAN}`;
  const stale = kept.find((output) => isIdle || (output.wasChanged && output.writers.length === 0));
  if (stale) return `it left \`${stale.name}\` untouched, and something else may have written that; ${DELETE_OUTPUTS}`;

  const basis = incompleteness.builtOn ?? (changes.wasCleaningUndone ? overwritten[0]?.name : undefined);
  if (basis) return `it may have built on \`${basis}\`, which it found there; ${DELETE_OUTPUTS}`;

  const changed = filesBeside(changes).find((output) => !isUnchanged(changes, output));
  if (!changed) return undefined;
  return before.isSource(changed)
    ? `it changed \`${changed.name}\`, which matches an input; if that is no source, exclude it from \`jr:inputs\``
    : `it changed the status of \`${changed.name}\`, which it did not write; exclude that from \`jr:outputs\``;
}
