// Which services a run still needs.
import { type Look, mayBeSame, type Step } from '../teardown/outlook.js';

function hasNoBody({ recipe }: Step): boolean {
  return recipe.node.body.length === 0;
}

/**
 * A recipe with a body keeps all that is below it, until that body has ended. One without, which only
 * gathers others, keeps what it lists itself or through others of its kind.
 */
function* keptSteps({ outlook, upcoming }: Look, running: readonly Step[]): Generator<Step> {
  const seenBelowBodies = new Set<Step>();
  const seenInLists = new Set<Step>();
  for (const step of upcoming()) {
    if (step.stage === 'subsequents' && !running.includes(step)) continue;
    if (hasNoBody(step)) yield* outlook.groundworkOf(step, seenInLists, hasNoBody);
    else yield* outlook.groundworkOf(step, seenBelowBodies);
  }
}

/** Those of `services` that nothing keeps. The body of a `running` service has not ended, whatever its stage. */
export function unneededAmong(services: readonly Step[], look: Look, running: readonly Step[]): readonly Step[] {
  let unneeded = services;
  for (const step of keptSteps(look, running)) {
    if (step.recipe.extensions.service) unneeded = unneeded.filter((service) => !mayBeSame(service, step));
    if (unneeded.length === 0) break;
  }
  return unneeded;
}
