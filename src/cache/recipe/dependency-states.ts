// Which dependencies a recipe's record and key list. A cached dependency stands for all that it has listed itself, so
// that the lists grow with a recipe's own dependencies and not with the whole graph below it.
import type { RecipeCall } from './call.js';
import type { DependencyResult, DependencyState } from './dependency-result.js';
import { hashOfDependency } from './fingerprint.js';
import type { Writes } from './writes.js';

export interface DependencyStates {
  /** The nearest ones, and any other that is no longer as a nearer one saw it. */
  readonly dependencies: readonly DependencyState[];
  /** All of them, as they were at that same time. */
  allDependencies(): Promise<readonly DependencyState[]>;
}

async function stateOf(result: DependencyResult): Promise<DependencyState> {
  return { result, outputs: await result.outputs() };
}

function isListedByAny(state: DependencyState, results: readonly DependencyResult[]): boolean {
  const [id, hash] = hashOfDependency(state);
  return results.some(({ provenance }) => provenance?.listed?.some((pair) => pair[0] === id && pair[1] === hash));
}

export async function dependencyStatesOf(call: RecipeCall, writes: Writes): Promise<DependencyStates> {
  const states = new Map<DependencyResult, DependencyState>();
  for (const result of call.dependencies) states.set(result, await stateOf(result));
  const dependencies = [...states.values()];
  if (writes.mayOverwrite || call.dependencies.some((result) => result.mayHaveChanged())) {
    const all = await call.allDependencies();
    for (const result of all.filter((each) => !states.has(each) && each.mayHaveChanged())) {
      const state = await stateOf(result);
      states.set(result, state);
      if (!result.isAsItWasLeft(state.outputs) && !isListedByAny(state, all)) dependencies.push(state);
    }
  }
  const allDependencies = async (): Promise<DependencyState[]> =>
    (await call.allDependencies()).map((result) => states.get(result) ?? { result, outputs: result.outputsLeft! });
  return { dependencies, allDependencies };
}
