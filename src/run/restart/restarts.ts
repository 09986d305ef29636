// Which recipes of a watched run start again after a change.
import { FileSet } from '../../fileset/file-set.js';
import { slashed } from '../../fileset/paths.js';
import type { Config } from '../../model/config.js';
import type { Recipe } from '../../model/justfile.js';
import {
  dependantsAmong,
  hasBody,
  hasInputs,
  isService,
  priorsOf,
  reachableFrom,
  recipesIn,
  subsequentsOf,
} from '../../model/queries.js';
import { hasAttribute } from '../../syntax/attribute-table.js';
import { closureOf } from '../../system/closure.js';
import type { WatchPlan } from '../../watch/filters.js';
import type { Declarations } from './watched-files.js';

interface Files {
  readonly recipe: Recipe;
  readonly inputs: FileSet;
  readonly outputs: FileSet;
}

/** Whether it stays up, from one run to the next, until its own inputs or its dependencies change. */
export function isLastingService(recipe: Recipe): boolean {
  return isService(recipe) && hasInputs(recipe);
}

export class Restarts {
  private readonly recipes: readonly Recipe[];
  private readonly files: readonly Files[];
  private readonly requested: readonly FileSet[];
  private readonly dependants: ReadonlyMap<Recipe, readonly Recipe[]>;
  /** Those that may read anything, since neither they nor their dependencies have inputs. */
  private readonly undeclared: readonly Recipe[];
  /** Those that stop whenever a run does, since a clean-up then takes away what they may use. */
  readonly beforeCleanUps: ReadonlySet<Recipe>;
  /** Those that prepare for another recipe's commands, and so run whenever that one does. */
  readonly preparing: ReadonlySet<Recipe>;

  /** `plan` has what `--watch-path` asks for, and the directory if all of it is watched. */
  constructor(
    private readonly named: readonly Recipe[],
    declarations: Declarations,
    private readonly config: Config,
    private readonly plan: Pick<WatchPlan, 'inputs' | 'directory'>,
  ) {
    this.recipes = [...reachableFrom(named, !config.noDependencies)];
    this.files = [...declarations].flatMap(([recipe, list]) =>
      list.map(({ directory, inputs, outputs }) => ({
        recipe,
        inputs: FileSet.of(inputs, slashed(directory)),
        outputs: FileSet.of(outputs, slashed(directory)),
      })),
    );
    this.requested = plan.inputs.map(({ texts, directory }) => FileSet.of(texts, slashed(directory)));
    this.dependants = dependantsAmong(config.noDependencies ? [] : this.recipes);
    const declared = this.withDependants(this.recipes.filter(hasInputs));
    this.undeclared = this.recipes.filter((recipe) => !declared.has(recipe));
    this.beforeCleanUps = this.below(this.recipes.filter(({ extensions }) => extensions.cleanUps.length > 0));
    this.preparing = this.below(this.recipes.filter((recipe) => hasBody(recipe) || hasInputs(recipe)));
  }

  /** The recipes that these recipes depend on, however indirectly. */
  below(recipes: readonly Recipe[]): Set<Recipe> {
    const next = (recipe: Recipe): Recipe[] => this.dependenciesOf(recipe);
    return closureOf(recipes.flatMap(next), next);
  }

  /** Undefined if it is not known what the change is to, so that everything starts again. */
  after(paths: readonly string[]): Set<Recipe> | undefined {
    const isRequested = (path: string): boolean => this.requested.some((set) => set.matches(path));
    const isKnown = (path: string): boolean =>
      isRequested(path) || this.files.some(({ inputs }) => inputs.matches(path));
    if (this.plan.directory === undefined && !paths.every(isKnown)) return undefined;
    const changed = this.changedBy(paths);
    const others = paths.some(isRequested)
      ? this.recipes.filter((recipe) => !isLastingService(recipe))
      : this.undeclared;
    // A service without inputs goes by its dependants.
    const unsure = [...this.listedAfter(changed), ...others].filter((recipe) => !isService(recipe));
    return this.withServices(new Set([...changed, ...unsure]));
  }

  private dependenciesOf({ dependencies }: Recipe): Recipe[] {
    return this.config.noDependencies ? [] : recipesIn(dependencies);
  }

  private withDependants(recipes: readonly Recipe[]): Set<Recipe> {
    return closureOf(recipes, (recipe) => this.dependants.get(recipe) ?? []);
  }

  private readersOf(paths: readonly string[]): Recipe[] {
    return this.files.filter(({ inputs }) => paths.some((path) => inputs.matches(path))).map(({ recipe }) => recipe);
  }

  /** Those whose inputs have changed, those that depend on them, and those that read their outputs. */
  private changedBy(paths: readonly string[]): Set<Recipe> {
    const changed = this.withDependants(this.readersOf(paths));
    for (const writer of changed) {
      for (const { outputs } of this.files.filter(({ recipe }) => recipe === writer)) {
        const mayRead = ({ recipe, inputs }: Files): boolean => !changed.has(recipe) && inputs.mayOverlap(outputs);
        // Listing the outputs is the costly part.
        if (!this.files.some(mayRead)) continue;
        for (const recipe of this.withDependants(this.readersOf(outputs.entries()))) changed.add(recipe);
      }
    }
    return changed;
  }

  /** A recipe without inputs of its own may use what any recipe before it in a list has made. */
  private listedAfter(changed: ReadonlySet<Recipe>): Recipe[] {
    const afterFirstChange = (list: readonly Recipe[], atOnce: boolean): Recipe[] => {
      const first = atOnce ? -1 : list.findIndex((recipe) => changed.has(recipe));
      return first < 0 ? [] : list.slice(first + 1);
    };
    const { parallel, noDependencies } = this.config;
    const inLists = (noDependencies ? [] : [...changed]).flatMap((recipe) => [
      ...afterFirstChange(recipesIn(priorsOf(recipe)), parallel || hasAttribute(recipe.node, 'parallel')),
      ...recipesIn(subsequentsOf(recipe)),
    ]);
    const later = [...afterFirstChange(this.named, parallel), ...inLists];
    const gathered = closureOf(later, (recipe) => (hasBody(recipe) ? [] : this.dependenciesOf(recipe)));
    return [...gathered].filter((recipe) => !hasInputs(recipe));
  }

  /** Adds the services without inputs that a restart leads to, and with them all that depends on them. */
  private withServices(restarted: Set<Recipe>): Set<Recipe> {
    for (;;) {
      const goesBelow = (recipe: Recipe): boolean => restarted.has(recipe) || !(hasBody(recipe) || hasInputs(recipe));
      const asked = closureOf(this.named, (recipe) => (goesBelow(recipe) ? this.dependenciesOf(recipe) : []));
      const needed = this.below(this.recipes.filter((recipe) => isLastingService(recipe) && !restarted.has(recipe)));
      const services = [...asked].filter(
        (recipe) => isService(recipe) && !hasInputs(recipe) && !restarted.has(recipe) && !needed.has(recipe),
      );
      if (services.length === 0) return restarted;
      for (const recipe of this.withDependants(services)) restarted.add(recipe);
    }
  }
}
