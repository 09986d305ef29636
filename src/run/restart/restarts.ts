// Which recipes of a watched run start again after a change.
import { existsSync } from 'node:fs';
import { FileSet } from '../../fileset/file-set.js';
import { slashed } from '../../fileset/paths.js';
import type { Recipe } from '../../model/justfile.js';
import { hasBody, hasInputs, isService, recipesIn, reloadsItself } from '../../model/queries.js';
import type { WatchPlan } from '../../watch/filters.js';
import type { Affected } from '../graph/affected.js';
import type { FileRead } from '../graph/expression-inputs.js';
import type { RunGraph } from '../graph/graph.js';

/**
 * Whether the recipe is a service that stays up from one run to the next, until its own inputs change or, unless it
 * reloads by itself, its dependencies do.
 */
export function isLastingService(recipe: Recipe): boolean {
  return isService(recipe) && (hasInputs(recipe) || reloadsItself(recipe));
}

export class Restarts {
  /** The recipes that stop whenever a run does, since a clean-up then takes away what they may use. */
  readonly beforeCleanUps: ReadonlySet<Recipe>;
  /** The recipes that prepare for another recipe's commands, and so run whenever that recipe does. */
  readonly preparing: ReadonlySet<Recipe>;
  /** The recipes with inputs whose variables come from a command, which may read any file. */
  readonly withCommandVariables: readonly Recipe[];
  /** The recipes with inputs whose own expressions may read any file. */
  private readonly withOwnCommands: readonly Recipe[];
  private readonly graph: RunGraph;
  private readonly recipes: readonly Recipe[];
  private readonly requested: readonly FileSet[];
  /** The recipes that may read anything, since neither they nor their dependencies have inputs. */
  private readonly undeclared: readonly Recipe[];
  /** Whether each file that an expression reads was there when the last run began. */
  private readonly existed = new Map<string, boolean>();

  /** `plan` has what `--watch-path` asks for, and the directory if some recipe is taken to read all of it. */
  constructor(
    private readonly affected: Affected,
    private readonly plan: Pick<WatchPlan, 'inputs' | 'directory'>,
  ) {
    const { graph } = affected.files;
    this.graph = graph;
    this.recipes = [...graph.recipes];
    this.requested = plan.inputs.map(({ texts, directory }) => FileSet.of(texts, slashed(directory)));
    const withInputs = this.recipes.filter(hasInputs);
    const declared = graph.withDependants(withInputs);
    this.undeclared = this.recipes.filter((recipe) => !declared.has(recipe));
    this.beforeCleanUps = graph.below(this.recipes.filter(({ extensions }) => extensions.cleanUps.length > 0));
    const working = this.recipes.filter((recipe) => hasBody(recipe) || hasInputs(recipe));
    this.preparing = graph.below(working.filter((recipe) => !reloadsItself(recipe)));
    this.withCommandVariables = withInputs.filter((recipe) => affected.sources.get(recipe)!.unknownInVariables);
    this.withOwnCommands = withInputs.filter((recipe) => affected.sources.get(recipe)!.unknownInRecipe);
    for (const { files } of affected.sources.values())
      for (const { path } of files) this.existed.set(path, existsSync(path));
  }

  /** The files that expressions read, as in `read("VERSION")`. */
  get filesRead(): string[] {
    return [...this.existed.keys()];
  }

  /** Whether some recipe may read any file through a command, though it declares its inputs. */
  get hasCommands(): boolean {
    return this.withCommandVariables.length + this.withOwnCommands.length > 0;
  }

  /** Whether a change to the file is sure to cause a run. Any other file is watched only in case a command reads it. */
  causesRun(path: string): boolean {
    const isWatchedWhole = this.plan.directory !== undefined || this.withOwnCommands.length > 0;
    return isWatchedWhole || this.isRequested(path) || this.readersOf([path]).length > 0;
  }

  /** The recipes that start again after the files have changed. `alsoChanged` are recipes whose variables have changed. */
  after(paths: readonly string[], alsoChanged: readonly Recipe[] = []): Set<Recipe> {
    const changed = this.affected.spreadFrom([...this.readersOf(paths), ...this.withOwnCommands, ...alsoChanged]);
    const others = paths.some((path) => this.isRequested(path))
      ? this.recipes.filter((recipe) => !isLastingService(recipe))
      : this.undeclared;
    // A service without inputs restarts only along with its dependants.
    const unsure = [...this.laterInLists(changed), ...others].filter((recipe) => !isService(recipe));
    const reloading = this.recipes.filter(reloadsItself);
    const hasOwnChange = (recipe: Recipe): boolean => alsoChanged.includes(recipe) || this.readsItself(recipe, paths);
    const restarted = new Set([...changed, ...unsure]);
    for (const service of reloading.filter((each) => !hasOwnChange(each))) restarted.delete(service);
    return this.withServices(this.withReloading(restarted, reloading));
  }

  /** Call this when a run begins. */
  noteExistence(): void {
    for (const path of this.existed.keys()) this.existed.set(path, existsSync(path));
  }

  /** Call this when files have changed, since one of them may be a `.gitignore`. */
  forgetIgnoreRules(): void {
    this.affected.files.forgetIgnoreRules();
  }

  private isRequested(path: string): boolean {
    return this.requested.some((set) => set.matches(path));
  }

  private readersOf(paths: readonly string[]): Recipe[] {
    return this.affected.readersOf({
      touchesAny: (set) => paths.some((path) => set.matches(path)),
      touchesRead: (file) => this.touchesRead(file, paths),
    });
  }

  /** A recipe often writes the very file that it tests for, and that write must not restart it again and again. */
  private touchesRead({ path, onlyExistence }: FileRead, paths: readonly string[]): boolean {
    return paths.includes(path) && (!onlyExistence || existsSync(path) !== this.existed.get(path));
  }

  /** Whether the recipe's own inputs or expressions have one of the files. The packages behind its `^` do not count. */
  private readsItself(recipe: Recipe, paths: readonly string[]): boolean {
    const { files, sources } = this.affected;
    return (
      files.declaredBy(recipe).some(({ inputs }) => paths.some((path) => inputs.matches(path))) ||
      sources.get(recipe)!.files.some((file) => this.touchesRead(file, paths))
    );
  }

  /**
   * A service that reloads still restarts along with a service that it depends on, which could not stop otherwise. It
   * then gets its dependencies without inputs afresh, as any recipe does.
   */
  private withReloading(restarted: Set<Recipe>, reloading: readonly Recipe[]): Set<Recipe> {
    if (reloading.length === 0) return restarted;
    const aboveServices = this.graph.withDependants([...restarted].filter(isService));
    const restarting = reloading.filter((service) => aboveServices.has(service));
    const preparing = [...this.graph.below(restarting)].filter((recipe) => !isService(recipe) && !hasInputs(recipe));
    return new Set([...restarted, ...restarting, ...preparing]);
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

  /** Adds the services without inputs that the restarted recipes depend on, and all dependants of those services. */
  private withServices(restarted: Set<Recipe>): Set<Recipe> {
    for (;;) {
      const goesBelow = (recipe: Recipe): boolean => restarted.has(recipe) || !(hasBody(recipe) || hasInputs(recipe));
      const asked = this.graph.withDependencies(this.graph.named, goesBelow);
      const needed = this.graph.below(
        this.recipes.filter((recipe) => isLastingService(recipe) && !restarted.has(recipe)),
      );
      const services = [...asked].filter(
        (recipe) => isService(recipe) && !isLastingService(recipe) && !restarted.has(recipe) && !needed.has(recipe),
      );
      if (services.length === 0) return restarted;
      for (const recipe of this.graph.withDependants(services)) restarted.add(recipe);
    }
  }
}
