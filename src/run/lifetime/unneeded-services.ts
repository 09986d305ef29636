// Which services a run still needs.
import { type RemainingWork, mayBeSame, type Step } from './forecast.js';

function hasNoBody({ recipe }: Step): boolean {
  return recipe.node.body.length === 0;
}

/**
 * A recipe with a body keeps all that is below it, until that body has ended. One without, which only
 * gathers others, keeps what it lists itself or through others of its kind.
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

/** Those of `services` that nothing keeps. The body of a `running` service has not ended, whatever its stage. */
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
