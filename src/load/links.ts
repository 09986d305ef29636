// Makes one graph of recipes: each is in it once, under its shortest path, and `jr:needs` has become dependencies. A
// recipe with `jr:each` is in it once for each value.
import { NO_EXTENSIONS } from '../analyze/extensions.js';
import { describeCycle, walkDepthFirst } from '../analyze/graph.js';
import type { RecipeDraft } from '../analyze/recipes.js';
import { errorAt, JrError, unlessFaulty } from '../diagnostics/error.js';
import { printable } from '../diagnostics/text.js';
import type { EachValue, Module, Recipe } from '../model/justfile.js';
import { rootOf, shortestFrom, shortestIn } from '../model/module-tree.js';
import { packageOf } from '../model/queries.js';
import type { StringLiteral } from '../syntax/ast.js';
import { remembered } from '../system/remembered.js';
import { type Justfiles, type ProjectReader, wayBetween } from './justfiles.js';
import { type Edge, type Fail, type Node, NodeFinder } from './link-nodes.js';
import type { Need, Needs, Target } from './needs.js';

export interface LinkedRecipes {
  /** The recipes that linking started from, under the paths by which they were named. */
  readonly starts: readonly Recipe[];
  /** The justfiles that `jr:needs` led to, and that the root does not load. */
  readonly others: readonly Module[];
  /** What the justfiles and manifests were read through. */
  readonly reader: ProjectReader;
  /** Undefined if none of the recipes has `jr:needs`. */
  readonly resolver: Needs | undefined;
  /** The recipe of the graph that stands for one of the model, or for one of its values. */
  recipeFor(recipe: Recipe, value?: EachValue): Recipe;
  /** What each value of the recipe's `jr:needs` came to, for all values of `jr:each`. One that is in error is missing. */
  needsOf(recipe: Recipe): ReadonlyMap<StringLiteral, Need>;
  /** The recipe of the graph that a `^` value of `user` means in one package, if the package has such a recipe. */
  recipeInPackage(directory: string, value: string, user: Recipe): Promise<Recipe | undefined>;
}

class Linker {
  private readonly nodes: NodeFinder;
  private readonly drafts = new Map<Node, RecipeDraft>();
  private shortestElsewhere: ReadonlyMap<Module, Module> = new Map();

  constructor(
    private readonly justfiles: Justfiles,
    private readonly fail: Fail,
  ) {
    this.nodes = new NodeFinder(justfiles, fail, (target) => this.pathOf(target));
  }

  async link(starts: readonly Target[]): Promise<LinkedRecipes> {
    const { nodes } = this;
    // All justfiles have to be open before it is known which path to a recipe is the shortest.
    const roots = await nodes.explore(starts);
    const { resolver } = nodes;
    const others = resolver?.opened ?? [];
    this.shortestElsewhere = shortestFrom(others);
    for (const cycle of this.connect(roots)) this.fail(await this.cycleError(cycle));
    return {
      starts: [...new Set(starts.map(({ recipe }) => recipe))],
      others,
      reader: this.justfiles.reader,
      resolver,
      recipeFor: (recipe, value) => this.draftOf(nodes.nodeOf({ recipe, value })),
      needsOf: (recipe) => nodes.needsOf(recipe),
      recipeInPackage: async (directory, value, user) => {
        const target = await unlessFaulty(resolver!.targetInPackage(directory, value, user.module));
        return target && this.draftOf(nodes.nodeOf(target));
      },
    };
  }

  /** A recipe that the root does not load has its directory in front, as the command line would name it. */
  private pathOf({ recipe, value }: Target): string {
    const { root } = this.justfiles;
    const { module, path } = this.shortestOf(recipe);
    const home = rootOf(module);
    const whole = home === root ? path : `${wayBetween(root.directory, home.directory)}/${path}`;
    return value ? `${whole} ${printable(value.text)}` : whole;
  }

  private shortestOf({ module, name }: Recipe): Recipe {
    const shortest = shortestIn(this.justfiles.root).get(module) ?? this.shortestElsewhere.get(module) ?? module;
    return shortest.recipes.get(name)!;
  }

  private draftOf(node: Node): RecipeDraft {
    return remembered(this.drafts, node, () => {
      const { recipe, value, choose } = node;
      const draft: RecipeDraft = { ...this.shortestOf(recipe), path: this.pathOf(node), value };
      if (!choose) return draft;
      const copiesFor = (argument: string): Recipe[] => choose(argument).map((each) => this.draftOf(each));
      const withoutCommands = { ...recipe.node, attributes: [], body: [] };
      return { ...draft, node: withoutCommands, extensions: NO_EXTENSIONS, copiesFor };
    });
  }

  /** Fills in the dependencies. Returns each cycle as its edges, and leaves out the edge that closes it. */
  private connect(roots: readonly Node[]): Edge[][] {
    /** For each node, the edge by which the walk has left it last. */
    const taken = new Map<Node, Edge>();
    const cycles = new Map<Edge, Edge[]>();
    walkDepthFirst<Node, Edge>(roots, {
      edges: ({ edges }) => edges,
      target(edge, from) {
        taken.set(from, edge);
        return edge.target;
      },
      cycle: (path, edge, target) =>
        void cycles.set(
          edge,
          path.slice(path.indexOf(target)).map((each) => taken.get(each)!),
        ),
      finish: (node) =>
        this.fill(
          this.draftOf(node),
          node.edges.filter((edge) => !cycles.has(edge)),
        ),
    });
    return [...cycles.values()];
  }

  private fill(recipe: RecipeDraft, edges: readonly Edge[]): void {
    const dependencies = edges.filter(({ timing }) => timing !== 'finally');
    recipe.dependencies = dependencies.map(({ call, target }) => ({ node: call, recipe: this.draftOf(target) }));
    recipe.priorCount = dependencies.filter(({ timing }) => timing === 'prior').length;
    if (recipe.extensions.cleanUps.length === 0) return;
    const cleanUps = edges.filter(({ timing }) => timing === 'finally').map(({ target }) => this.draftOf(target));
    recipe.extensions = { ...recipe.extensions, cleanUps };
  }

  private async cycleError(edges: readonly Edge[]): Promise<JrError> {
    const nodes = edges.map((_, index) => edges.at(index - 1)!.target);
    // The compiler has refused every cycle without `jr:needs`.
    const last = edges.findLastIndex(({ need }) => need);
    const [{ recipe, value }, { span, value: written }] = [nodes[last]!, edges[last]!.need!];
    const resolver = this.nodes.resolver!;
    const packages = written.startsWith('^')
      ? await unlessFaulty(resolver.cycleThrough(packageOf({ module: recipe.module, value })))
      : undefined;
    if (packages) return (await resolver.packages.cycleError(packages)).with({ at: span });
    const cycle = describeCycle(nodes, nodes[0]!, (each) => this.pathOf(each));
    return errorAt(span, `recipe \`${this.pathOf(nodes[last]!)}\` depends on itself: \`${cycle}\``);
  }
}

function raise(error: JrError): never {
  throw error;
}

/** The graph of all that `starts` lead to. A recipe with `jr:each` and no value stands for all its values. */
export function linkRecipes(
  justfiles: Justfiles,
  starts: readonly Target[],
  fail: Fail = raise,
): Promise<LinkedRecipes> {
  return new Linker(justfiles, fail).link(starts);
}
