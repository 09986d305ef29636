// Which recipes of a watched run start again after a change.
import { FileSet } from '../../fileset/file-set.js';
import { slashed } from '../../fileset/paths.js';
import type { Recipe } from '../../model/justfile.js';
import { hasBody, hasInputs, isService, recipesIn } from '../../model/queries.js';
import type { WatchPlan } from '../../watch/filters.js';
import type { RunGraph } from '../graph/graph.js';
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
  /** Those that may read anything, since neither they nor their dependencies have inputs. */
  private readonly undeclared: readonly Recipe[];
  /** Those that stop whenever a run does, since a clean-up then takes away what they may use. */
  readonly beforeCleanUps: ReadonlySet<Recipe>;
  /** Those that prepare for another recipe's commands, and so run whenever that one does. */
  readonly preparing: ReadonlySet<Recipe>;

  /** `plan` has what `--watch-path` asks for, and the directory if all of it is watched. */
  constructor(
    private readonly graph: RunGraph,
    declarations: Declarations,
    private readonly plan: Pick<WatchPlan, 'inputs' | 'directory'>,
  ) {
    this.recipes = [...graph.recipes];
    this.files = [...declarations].flatMap(([recipe, list]) =>
      list.map(({ directory, inputs, outputs }) => ({
        recipe,
        inputs: FileSet.of(inputs, slashed(directory)),
        outputs: FileSet.of(outputs, slashed(directory)),
      })),
    );
    this.requested = plan.inputs.map(({ texts, directory }) => FileSet.of(texts, slashed(directory)));
    const declared = this.graph.withDependants(this.recipes.filter(hasInputs));
    this.undeclared = this.recipes.filter((recipe) => !declared.has(recipe));
    this.beforeCleanUps = this.graph.below(this.recipes.filter(({ extensions }) => extensions.cleanUps.length > 0));
    this.preparing = this.graph.below(this.recipes.filter((recipe) => hasBody(recipe) || hasInputs(recipe)));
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
    const unsure = [...this.laterInLists(changed), ...others].filter((recipe) => !isService(recipe));
    return this.withServices(new Set([...changed, ...unsure]));
  }

  private readersOf(paths: readonly string[]): Recipe[] {
    return this.files.filter(({ inputs }) => paths.some((path) => inputs.matches(path))).map(({ recipe }) => recipe);
  }

  /** Those whose inputs have changed, those that depend on them, and those that read their outputs. */
  private changedBy(paths: readonly string[]): Set<Recipe> {
    const changed = this.graph.withDependants(this.readersOf(paths));
    for (const writer of changed) {
      for (const { outputs } of this.files.filter(({ recipe }) => recipe === writer)) {
        const mayRead = ({ recipe, inputs }: Files): boolean => !changed.has(recipe) && inputs.mayOverlap(outputs);
        // Listing the outputs is the costly part.
        if (!this.files.some(mayRead)) continue;
        for (const recipe of this.graph.withDependants(this.readersOf(outputs.entries()))) changed.add(recipe);
      }
    }
    return changed;
  }

  /** A recipe without inputs of its own may use what any recipe before it in a list has made. */
  private laterInLists(changed: ReadonlySet<Recipe>): Recipe[] {
    const { graph } = this;
    const isChanged = (recipe: Recipe): boolean => changed.has(recipe);
    const inLists = [...changed].flatMap((recipe) => [
      ...graph.listedAfter(recipe, isChanged),
      ...recipesIn(graph.subsequentsOf(recipe)),
    ]);
    const later = [...graph.listedAfter(undefined, isChanged), ...inLists];
    const gathered = graph.withDependencies(later, (recipe) => !hasBody(recipe));
    return [...gathered].filter((recipe) => !hasInputs(recipe));
  }

  /** Adds the services without inputs that a restart leads to, and with them all that depends on them. */
  private withServices(restarted: Set<Recipe>): Set<Recipe> {
    for (;;) {
      const goesBelow = (recipe: Recipe): boolean => restarted.has(recipe) || !(hasBody(recipe) || hasInputs(recipe));
      const asked = this.graph.withDependencies(this.graph.named, goesBelow);
      const needed = this.graph.below(
        this.recipes.filter((recipe) => isLastingService(recipe) && !restarted.has(recipe)),
      );
      const services = [...asked].filter(
        (recipe) => isService(recipe) && !hasInputs(recipe) && !restarted.has(recipe) && !needed.has(recipe),
      );
      if (services.length === 0) return restarted;
      for (const recipe of this.graph.withDependants(services)) restarted.add(recipe);
    }
  }
}
