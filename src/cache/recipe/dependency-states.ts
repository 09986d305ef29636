// Which dependencies a recipe's record and key list. A cached dependency stands for all that it has listed itself, so
// that the lists grow with a recipe's own dependencies and not with the whole graph below it.
import type { RecipeCall } from './call.js';
import type { CacheContext } from './context.js';
import { type DependencyResult, type DependencyState, withAllBelow } from './dependency-result.js';
import { hashOfDependency } from './fingerprint.js';

export interface DependencyStates {
  /** The nearest dependencies, and each indirect one whose files are no longer as a nearer one saw them. */
  readonly dependencies: readonly DependencyState[];
  /** The value of `Writes.changesSeen` when the states were taken. They hold no change that jr has seen later. */
  readonly changesSeen: number;
}

/** The indirect dependencies that may have changed, and that no nearer dependency has listed in their present state. */
function unlistedBelow(nearest: readonly DependencyResult[], areFromRecords: boolean): DependencyState[] {
  const all = [...withAllBelow(nearest)];
  const suspects = all.slice(new Set(nearest).size).filter(({ hasChanged }) => areFromRecords || hasChanged);
  if (suspects.length === 0) return [];
  const listed = new Set(all.flatMap(({ provenance }) => provenance?.listed ?? []).map((pair) => pair.join(' ')));
  return suspects.map(({ state }) => state).filter((state) => !listed.has(hashOfDependency(state).join(' ')));
}

export async function dependencyStatesOf(
  { dependencies: nearest }: RecipeCall,
  { results, writes }: CacheContext,
): Promise<DependencyStates> {
  await results.refresh(nearest);
  const areFromRecords = nearest.some(({ isFromRecord }) => isFromRecord);
  const indirect = areFromRecords || results.hasAnyChanged ? unlistedBelow(nearest, areFromRecords) : [];
  return { dependencies: [...nearest.map(({ state }) => state), ...indirect], changesSeen: writes.changesSeen };
}
