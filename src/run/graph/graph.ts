// The recipes of one run, and how they lead to each other. The graph is built once from the selection and the flags.
// Skipping, `--since`, `--watch`, `--plan` and services all ask the graph, so none of them walks recipes or looks at
// `--no-deps` itself.
import type { Config } from '../../model/config.js';
import type { Dependency, Recipe } from '../../model/justfile.js';
import { followersOf, priorsOf, recipesIn, subsequentsOf } from '../../model/queries.js';
import { hasAttribute } from '../../syntax/attribute-table.js';
import { closureOf } from '../../system/closure.js';
import { inOrder } from '../../system/in-order.js';
import { remembered } from '../../system/remembered.js';
import type { Selection } from '../invoke/selection.js';

const NONE: readonly never[] = [];

export class RunGraph {
  /** The recipes that the command line names, in its order. */
  readonly named: readonly Recipe[];
  /** Every recipe that may get a turn: the named recipes, their dependencies and their clean-ups. */
  readonly recipes: ReadonlySet<Recipe>;
  private dependants: Map<Recipe, Recipe[]> | undefined;
  private cleanedUp: Map<Recipe, Recipe[]> | undefined;
  private wholeGraph: RunGraph | undefined;

  constructor(
    readonly selection: Selection,
    readonly config: Config,
    /** This is false under `--no-deps`, and every recipe of the graph then has no dependencies. */
    readonly followsDependencies: boolean = !config.noDependencies,
    /** For `--plan`: why `--since` has kept each recipe that it was unsure of. */
    readonly notes: ReadonlyMap<Recipe, string> = new Map(),
  ) {
    this.named = selection.invocations.map(({ recipe }) => recipe);
    this.recipes = this.reachableFrom(this.named);
  }

  /** The graph as it would be without `--no-deps`. A dependency that does not run still counts for a result. */
  get whole(): RunGraph {
    return this.followsDependencies ? this : (this.wholeGraph ??= new RunGraph(this.selection, this.config, true));
  }

  /** The values of `jr:secret` in all the recipes. */
  get secrets(): string[] {
    return [...new Set([...this.recipes].flatMap(({ extensions }) => extensions.secrets))];
  }

  /** The graph of only those named recipes that are to be kept. */
  narrowedTo(isKept: (recipe: Recipe) => boolean, notes: ReadonlyMap<Recipe, string>): RunGraph {
    const invocations = this.selection.invocations.filter(({ recipe }) => isKept(recipe));
    return new RunGraph({ ...this.selection, invocations }, this.config, this.followsDependencies, notes);
  }

  /** The dependencies that run before the recipe's body. */
  priorsOf(recipe: Recipe): readonly Dependency[] {
    return this.followsDependencies ? priorsOf(recipe) : NONE;
  }

  /** The dependencies after the recipe's `&&`. */
  subsequentsOf(recipe: Recipe): readonly Dependency[] {
    return this.followsDependencies ? subsequentsOf(recipe) : NONE;
  }

  /** The recipe's prior dependencies, and then those after its `&&`. */
  dependenciesOf(recipe: Recipe): readonly Dependency[] {
    return this.followsDependencies ? recipe.dependencies : NONE;
  }

  /** The recipes that list this recipe as a dependency. */
  dependantsOf(recipe: Recipe): readonly Recipe[] {
    this.dependants ??= this.reversed((each) => recipesIn(this.dependenciesOf(each)));
    return this.dependants.get(recipe) ?? NONE;
  }

  /** The recipes that name this recipe in `jr:finally`. */
  cleanedUpBy(cleanUp: Recipe): readonly Recipe[] {
    this.cleanedUp ??= this.reversed(({ extensions }) => extensions.cleanUps);
    return this.cleanedUp.get(cleanUp) ?? NONE;
  }

  /** The given recipes, and every dependency and clean-up that running them may lead to. */
  reachableFrom(recipes: Iterable<Recipe>): Set<Recipe> {
    return closureOf(recipes, (recipe) =>
      this.followsDependencies ? followersOf(recipe) : recipe.extensions.cleanUps,
    );
  }

  /** The given recipes, and their dependants however indirect. The walk leaves out any dependant that fails `counts`. */
  withDependants(recipes: Iterable<Recipe>, counts: (dependant: Recipe) => boolean = () => true): Set<Recipe> {
    return closureOf(recipes, (recipe) => this.dependantsOf(recipe).filter(counts));
  }

  /** The given recipes, and their dependencies however indirect. The walk stops at a recipe that fails `goesBelow`. */
  withDependencies(recipes: Iterable<Recipe>, goesBelow: (recipe: Recipe) => boolean = () => true): Set<Recipe> {
    return closureOf(recipes, (recipe) => (goesBelow(recipe) ? recipesIn(this.dependenciesOf(recipe)) : NONE));
  }

  /** The dependencies of the given recipes, however indirect. */
  below(recipes: readonly Recipe[]): Set<Recipe> {
    return this.withDependencies(recipes.flatMap((recipe) => recipesIn(this.dependenciesOf(recipe))));
  }

  /**
   * The recipes that must end before the recipe's body starts. The walk leaves out the prior dependencies of any recipe
   * for which `stopsAt` holds.
   */
  waitedForBy(recipe: Recipe, stopsAt?: (recipe: Recipe) => boolean): Recipe[] {
    const next = (each: Recipe): Recipe[] =>
      recipesIn(stopsAt?.(each) ? this.subsequentsOf(each) : this.dependenciesOf(each));
    return [...closureOf(recipesIn(this.priorsOf(recipe)), next)];
  }

  /** Makes a test of whether a recipe is in `waitedForBy(dependant)`. A direct dependency costs no walk. */
  waitTestOf(dependant: Recipe): (recipe: Recipe) => boolean {
    const direct = new Set(recipesIn(this.priorsOf(dependant)));
    let all: Set<Recipe> | undefined;
    return (recipe) => direct.has(recipe) || (all ??= new Set(this.waitedForBy(dependant))).has(recipe);
  }

  /** The given recipes, and every recipe whose body waits for one of them. */
  withWaiters(recipes: readonly Recipe[]): Set<Recipe> {
    const above = this.withDependants(recipes);
    const waits = (dependant: Recipe): boolean => this.priorsOf(dependant).some(({ recipe }) => above.has(recipe));
    return new Set([...recipes, ...[...above].filter(waits)]);
  }

  /** Each recipe once, in the order in which a run without `--parallel` comes to their bodies. */
  inOrder(): Recipe[] {
    const after = (recipe: Recipe): Recipe[] => [
      ...recipesIn(this.subsequentsOf(recipe)),
      ...recipe.extensions.cleanUps,
    ];
    return inOrder(this.named, (recipe) => recipesIn(this.priorsOf(recipe)), after);
  }

  /** Whether the recipe's dependencies all start at once. Without a recipe, the question is about the named recipes. */
  runsAtOnce(owner: Recipe | undefined): boolean {
    return this.config.parallel || (owner !== undefined && hasAttribute(owner.node, 'parallel'));
  }

  /**
   * The prior dependencies of `owner` that follow the first one for which `isEarlier` holds, as `seed` follows `db` in
   * `test: db seed`. Without an owner, the list is the command line. A list that runs at once has no order.
   */
  listedAfter(owner: Recipe | undefined, isEarlier: (recipe: Recipe) => boolean): readonly Recipe[] {
    const list = owner ? recipesIn(this.priorsOf(owner)) : this.named;
    const first = this.runsAtOnce(owner) ? -1 : list.findIndex(isEarlier);
    return first < 0 ? NONE : list.slice(first + 1);
  }

  private reversed(next: (recipe: Recipe) => readonly Recipe[]): Map<Recipe, Recipe[]> {
    const reversed = new Map<Recipe, Recipe[]>();
    for (const from of this.recipes) for (const to of next(from)) remembered(reversed, to, () => []).push(from);
    return reversed;
  }
}
