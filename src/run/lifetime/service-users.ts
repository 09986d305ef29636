// Which recipes may use a service, and so whether the service's start can wait until one of those recipes has to run.
import { mayRunCommands } from '../../evaluate/references.js';
import type { Recipe } from '../../model/justfile.js';
import { declaresFiles, hasBody, isCached, isService, recipesIn } from '../../model/queries.js';
import type { RunGraph } from '../graph/graph.js';

/** Whether the service has to start in its usual place, for the sake of its own `&&` recipes or clean-ups. */
function hasToStartInTurn(service: Recipe, graph: RunGraph): boolean {
  const later = graph.reachableFrom(recipesIn(graph.subsequentsOf(service)));
  // A clean-up may be there to undo what the dependencies did.
  const mayUndoPriors = service.priorCount > 0 && service.extensions.cleanUps.length > 0;
  return mayUndoPriors || [...later].some((recipe) => declaresFiles(recipe) || isService(recipe));
}

/** The recipes that follow the service in a list of dependencies, and the recipes that those lead to. */
function laterInLists(service: Recipe, above: ReadonlySet<Recipe>, graph: RunGraph): Set<Recipe> {
  // A recipe without a body keeps only the services that it lists, or that other recipes without a body list.
  const listing = graph.withDependants([service], (recipe) => !hasBody(recipe));
  const later = [...above].flatMap((owner) =>
    graph.listedAfter(owner, (prior) => (hasBody(owner) ? above : listing).has(prior)),
  );
  const own = graph.reachableFrom([service]);
  return new Set([...graph.reachableFrom(later)].filter((recipe) => !own.has(recipe)));
}

/**
 * A service's start is deferred if each of its users may turn out to be up to date, and can be checked without it.
 * Returns the recipes that use the service without depending on it, or undefined if the start cannot be deferred.
 */
export function usersIfDeferred(service: Recipe, graph: RunGraph): ReadonlySet<Recipe> | undefined {
  if (graph.config.noCache || graph.named.includes(service) || hasToStartInTurn(service, graph)) return undefined;
  const above = graph.withDependants([service]);
  const dependants = [...graph.withWaiters([service])].filter((each) => each !== service);
  const listedAfter = laterInLists(service, above, graph);
  const users = [...dependants, ...listedAfter];
  const working = users.filter((user) => hasBody(user) && !isService(user));
  const mayWait = working.length > 0 && working.every(isCached) && !users.some(mayRunCommands);
  return mayWait ? listedAfter : undefined;
}
