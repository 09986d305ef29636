// Which services a run still needs.
import { mayBeSame, type RemainingWork, type Step } from './forecast.js';

function hasNoBody({ recipe }: Step): boolean {
  return recipe.node.body.length === 0;
}

/**
 * A recipe with a body needs all its dependencies, however indirect, until that body has ended. A recipe without a body
 * needs only the recipes that it lists, directly or through other recipes without a body.
 */
function* keptSteps({ forecast, upcoming }: RemainingWork, running: readonly Step[]): Generator<Step> {
  const seenBelowBodies = new Set<Step>();
  const seenInLists = new Set<Step>();
  for (const step of upcoming()) {
    if (step.stage === 'subsequents' && !running.includes(step)) continue;
    if (hasNoBody(step)) yield* forecast.transitiveDependencies(step, seenInLists, hasNoBody);
    else yield* forecast.transitiveDependencies(step, seenBelowBodies);
  }
}

/** Returns the `services` that no step needs. The body of a `running` service has not ended, whatever its stage. */
export function unneededAmong(
  services: readonly Step[],
  work: RemainingWork,
  running: readonly Step[],
): readonly Step[] {
  let unneeded = services;
  for (const step of keptSteps(work, running)) {
    if (step.recipe.extensions.service) unneeded = unneeded.filter((service) => !mayBeSame(service, step));
    if (unneeded.length === 0) break;
  }
  return unneeded;
}
