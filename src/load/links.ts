// Makes one graph of recipes: each is in it once, under its shortest path, and `jr:needs` has become dependencies.
import { describeCycle, walkDepthFirst } from '../analyze/graph.js';
import type { RecipeDraft } from '../analyze/recipes.js';
import { errorAt, JrError, unlessFaulty } from '../diagnostics/error.js';
import type { Dependency, Module, Recipe } from '../model/justfile.js';
import { rootOf, shortestFrom, shortestIn } from '../model/module-tree.js';
import { followersOf, subsequentsOf } from '../model/queries.js';
import { originalOf } from '../model/repeats.js';
import type { DependencyNode, StringLiteral } from '../syntax/ast.js';
import { remembered } from '../system/remembered.js';
import { type Justfiles, wayBetween } from './justfiles.js';
import type { Need, Needs } from './needs.js';

const WITHOUT_ARGUMENTS: DependencyNode = { path: [], args: [], starred: undefined };

export interface LinkedRecipes {
  /** The recipes that linking started from, under the paths by which they were named. */
  readonly starts: readonly Recipe[];
  /** The justfiles that `jr:needs` led to, and that the root does not load. */
  readonly others: readonly Module[];
  /** Undefined if none of the recipes has `jr:needs`. */
  readonly resolver: Needs | undefined;
  /** The recipe of the graph that stands for one of the model. */
  recipeFor(recipe: Recipe): Recipe;
  /** What each value of the recipe's `jr:needs` came to. One that is in error is missing. */
  needsOf(recipe: Recipe): ReadonlyMap<StringLiteral, Need>;
  /** The recipe of the graph that a `^` value of `user` means in one package, if the package has such a recipe. */
  recipeInPackage(directory: string, value: string, user: Recipe): Promise<Recipe | undefined>;
}

/** A dependency or a clean-up. */
interface Edge {
  readonly target: RecipeDraft;
  /** The value of `jr:needs` that it comes from. */
  readonly need?: StringLiteral;
  readonly dependency?: Dependency;
}

/** Hears of an error. If it returns, linking goes on without that dependency. */
type Fail = (error: JrError) => void;

const NO_NEEDS: ReadonlyMap<StringLiteral, Need> = new Map();

class Linker {
  private readonly needs = new Map<Recipe, Map<StringLiteral, Need>>();
  private readonly drafts = new Map<Recipe, RecipeDraft>();
  private resolver: Needs | undefined;
  private shortestElsewhere: ReadonlyMap<Module, Module> = new Map();

  constructor(
    private readonly justfiles: Justfiles,
    private readonly fail: Fail,
  ) {}

  async link(starts: readonly Recipe[]): Promise<LinkedRecipes> {
    await this.resolveNeeds(starts);
    const others = this.resolver?.opened ?? [];
    this.shortestElsewhere = shortestFrom(others);
    this.connect(starts);
    return {
      starts,
      others,
      resolver: this.resolver,
      recipeFor: (recipe) => this.draftOf(recipe),
      needsOf: (recipe) => this.needs.get(this.identityOf(recipe)) ?? NO_NEEDS,
      recipeInPackage: async (directory, value) => {
        const found = await unlessFaulty(this.resolver!.recipeInPackage(directory, value));
        return found && this.draftOf(found);
      },
    };
  }

  /** Another justfile may load the root's file as a module, which is then the root all the same. */
  private identityOf(recipe: Recipe): Recipe {
    const { root } = this.justfiles;
    return (recipe.module.ast === root.ast && root.recipes.get(recipe.name)) || originalOf(recipe);
  }

  /** All justfiles have to be open before it is known which path to a recipe is the shortest. */
  private async resolveNeeds(starts: readonly Recipe[]): Promise<void> {
    const reached = new Set(starts.map((recipe) => this.identityOf(recipe)));
    for (const recipe of reached) {
      const next = followersOf(recipe);
      for (const literal of recipe.extensions.needs) {
        const need = await this.resolve(literal, recipe);
        if (need) remembered(this.needs, recipe, () => new Map()).set(literal, need);
        next.push(...(need?.recipes ?? []));
      }
      for (const each of next) reached.add(this.identityOf(each));
    }
  }

  private async resolve({ value, span }: StringLiteral, recipe: Recipe): Promise<Need | undefined> {
    this.resolver ??= new (await import('./needs.js')).Needs(this.justfiles);
    try {
      return await this.resolver.resolve(value, recipe.module);
    } catch (error) {
      if (!(error instanceof JrError)) throw error;
      const message = `recipe \`${this.pathOf(this.shortestOf(recipe))}\` needs \`${value}\`, but ${error.message}`;
      return void this.fail(error.at ? error : new JrError(message, { at: span, help: error.help, kind: error.kind }));
    }
  }

  /** A recipe that the root does not load has its directory in front, as the command line would name it. */
  private pathOf({ module, path }: Recipe): string {
    const { root } = this.justfiles;
    const home = rootOf(module);
    return home === root ? path : `${wayBetween(root.directory, home.directory)}/${path}`;
  }

  private shortestOf({ module, name }: Recipe): Recipe {
    const shortest = shortestIn(this.justfiles.root).get(module) ?? this.shortestElsewhere.get(module) ?? module;
    return shortest.recipes.get(name)!;
  }

  private draftOf(recipe: Recipe): RecipeDraft {
    return remembered(this.drafts, this.identityOf(recipe), (identity) => {
      const shortest = this.shortestOf(identity);
      return { ...shortest, path: this.pathOf(shortest) };
    });
  }

  /** What a recipe needs comes after its own prior dependencies, since one of those may install or clean. */
  private edgesOf(recipe: Recipe): Edge[] {
    const written = recipe.dependencies.map((dependency): Edge => ({
      target: this.draftOf(dependency.recipe),
      dependency,
    }));
    const priors = written.slice(0, recipe.priorCount);
    const listed = new Set(
      priors.filter(({ dependency }) => !dependency!.node.args.length).map(({ target }) => target),
    );
    for (const [need, { recipes }] of this.needs.get(this.identityOf(recipe)) ?? []) {
      for (const target of recipes.map((each) => this.draftOf(each))) {
        if (!listed.has(target)) priors.push({ target, need, dependency: { node: WITHOUT_ARGUMENTS, recipe: target } });
        listed.add(target);
      }
    }
    const cleanUps = recipe.extensions.cleanUps.map((each) => ({ target: this.draftOf(each) }));
    return [...priors, ...written.slice(recipe.priorCount), ...cleanUps];
  }

  private connect(starts: readonly Recipe[]): void {
    const edges = new Map<Recipe, Edge[]>();
    /** For each recipe, the edge by which the walk has left it last. */
    const taken = new Map<Recipe, Edge>();
    const cyclic = new Set<Edge>();
    walkDepthFirst<RecipeDraft, Edge>(
      starts.map((start) => this.draftOf(start)),
      {
        edges: (recipe) => remembered(edges, recipe, (each) => this.edgesOf(each)),
        target(edge, from) {
          taken.set(from, edge);
          return edge.target;
        },
        cycle: (path, edge, target) => {
          // The compiler has refused every cycle without `jr:needs`.
          const recipe = path.findLast((each) => taken.get(each)!.need)!;
          const cycle = describeCycle(path, target, (each) => each.path);
          this.fail(
            errorAt(taken.get(recipe)!.need!.span, `recipe \`${recipe.path}\` depends on itself: \`${cycle}\``),
          );
          cyclic.add(edge);
        },
        finish: (recipe) => fill(recipe, edges.get(recipe)!, cyclic),
      },
    );
  }
}

function fill(recipe: RecipeDraft, edges: readonly Edge[], cyclic: ReadonlySet<Edge>): void {
  const subsequents = new Set(subsequentsOf(recipe));
  const sound = edges.filter((edge) => !cyclic.has(edge));
  const dependencies = sound.filter(({ dependency }) => dependency);
  recipe.dependencies = dependencies.map(({ dependency, target }) => ({ node: dependency!.node, recipe: target }));
  recipe.priorCount = dependencies.filter(({ dependency }) => !subsequents.has(dependency!)).length;
  if (recipe.extensions.cleanUps.length === 0) return;
  const cleanUps = sound.filter(({ dependency }) => !dependency).map(({ target }) => target);
  recipe.extensions = { ...recipe.extensions, cleanUps };
}

function raise(error: JrError): never {
  throw error;
}

/** The graph of all that `starts` lead to. */
export function linkRecipes(
  justfiles: Justfiles,
  starts: readonly Recipe[],
  fail: Fail = raise,
): Promise<LinkedRecipes> {
  return new Linker(justfiles, fail).link(starts);
}
