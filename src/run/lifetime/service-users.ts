// Which recipes may use a service, and so whether its start can wait until one of them has to run.
import { mayRunCommands } from '../../evaluate/references.js';
import type { Config } from '../../model/config.js';
import type { Recipe } from '../../model/justfile.js';
import {
  dependantsAmong,
  hasBody,
  isService,
  priorsOf,
  reachableFrom,
  recipesIn,
  subsequentsOf,
} from '../../model/queries.js';
import { hasAttribute } from '../../syntax/attribute-table.js';
import { closureOf } from '../../system/closure.js';
import { declaresFiles, isCached } from '../execute/finished-recipe.js';

/** Whether the start has to be in its usual place for the sake of the service's own `&&` recipes or clean-ups. */
function hasToStartInTurn(service: Recipe): boolean {
  const later = reachableFrom(recipesIn(subsequentsOf(service)));
  // A clean-up may be there to undo what the dependencies did.
  const mayUndoPriors = service.priorCount > 0 && service.extensions.cleanUps.length > 0;
  return mayUndoPriors || [...later].some((recipe) => declaresFiles(recipe) || isService(recipe));
}

export class ServiceUsers {
  private readonly dependants: ReadonlyMap<Recipe, readonly Recipe[]>;

  constructor(
    private readonly named: readonly Recipe[],
    private readonly config: Config,
  ) {
    this.dependants = dependantsAmong(reachableFrom(named));
  }

  /** Undefined unless every user may turn out to be up to date, and can be checked without the service. */
  toPutOff(service: Recipe): { readonly listedAfter: ReadonlySet<Recipe> } | undefined {
    if (this.config.noCache || this.named.includes(service) || hasToStartInTurn(service)) return undefined;
    const above = this.above(service, () => true);
    const dependants = [...above].filter((each) => priorsOf(each).some(({ recipe }) => above.has(recipe)));
    const listedAfter = this.listedAfter(service, above);
    const users = [...dependants, ...listedAfter];
    const working = users.filter((user) => hasBody(user) && !isService(user));
    const mayWait = working.length > 0 && working.every(isCached) && !users.some(mayRunCommands);
    return mayWait ? { listedAfter } : undefined;
  }

  /** The recipes that come after the service in a list of dependencies, as `seed` does in `test: db seed`. */
  private listedAfter(service: Recipe, above: ReadonlySet<Recipe>): Set<Recipe> {
    if (this.config.parallel) return new Set();
    const listing = this.above(service, (recipe) => !hasBody(recipe));
    const later = [...above].flatMap((dependant) => {
      const priors = recipesIn(priorsOf(dependant));
      // A recipe without a body keeps only the services that it lists, or that others of its kind do.
      const first = priors.findIndex((prior) => (hasBody(dependant) ? above : listing).has(prior));
      return first < 0 || hasAttribute(dependant.node, 'parallel') ? [] : priors.slice(first + 1);
    });
    const own = reachableFrom([service]);
    return new Set([...reachableFrom(later)].filter((recipe) => !own.has(recipe)));
  }

  /** The recipe, and those that lead to it by way of recipes that all `count`. */
  private above(recipe: Recipe, counts: (recipe: Recipe) => boolean): Set<Recipe> {
    return closureOf([recipe], (each) => this.dependants.get(each)?.filter(counts) ?? []);
  }
}
