// Finds all that some recipes lead to: their dependencies, their clean-ups, what `jr:needs` adds, and the values of
// `jr:each` for which each of those runs.
import { JrError } from '../diagnostics/error.js';
import { printable } from '../diagnostics/text.js';
import { ALL_VALUES, type EachValues } from '../model/each.js';
import type { Dependency, EachValue, Recipe } from '../model/justfile.js';
import { caretsOf, hasEach, parameterIndexOf } from '../model/queries.js';
import { originalOf } from '../model/repeats.js';
import type { DependencyNode, StringLiteral } from '../syntax/ast.js';
import { remembered } from '../system/remembered.js';
import type { ValueFinder } from './each.js';
import type { Justfiles } from './justfiles.js';
import type { Need, Needs, Target } from './needs.js';

/** A recipe of the graph. There is one node for all the paths to a recipe. */
export interface Node extends Target {
  edges: readonly Edge[];
  /** Only the stand-in for a value that is known only in a run has this. It gives the nodes that an argument means. */
  readonly choose?: (argument: string) => readonly Node[];
}

export interface Edge {
  readonly target: Node;
  readonly timing: 'prior' | 'subsequent' | 'finally';
  readonly call: DependencyNode;
  /** The value of `jr:needs` that the edge comes from. */
  readonly need?: StringLiteral;
}

/** Hears of an error. If it returns, linking goes on without that dependency. */
export type Fail = (error: JrError) => void;

const WITHOUT_ARGUMENTS: DependencyNode = { path: [], args: [], starred: undefined };

export class NodeFinder {
  resolver: Needs | undefined;
  private finder: ValueFinder | undefined;
  /** The nodes by recipe, and then by the text of their value. */
  private readonly nodes = new Map<Recipe, Map<string | undefined, Node>>();
  private readonly standIns = new Map<Recipe, Map<DependencyNode, Node>>();
  private readonly needs = new Map<Recipe, Map<StringLiteral, Need[]>>();

  constructor(
    private readonly justfiles: Justfiles,
    private readonly fail: Fail,
    private readonly pathOf: (target: Target) => string,
  ) {}

  /** Gives edges to every node that `starts` lead to, and returns the nodes of `starts`. */
  async explore(starts: readonly Target[]): Promise<Node[]> {
    const roots = await this.nodesOf(starts);
    // A Set's iterator also visits what is added on the way.
    const reached = new Set(roots);
    for (const node of reached) {
      if (!node.choose) node.edges = await this.edgesOf(node);
      for (const { target } of node.edges) reached.add(target);
    }
    return roots;
  }

  nodeOf({ recipe: given, value }: Target): Node {
    const recipe = this.identityOf(given);
    const byValue = remembered(this.nodes, recipe, () => new Map<string | undefined, Node>());
    return remembered(byValue, value?.text, () => ({ recipe, value, edges: [] }));
  }

  needsOf(recipe: Recipe): Map<StringLiteral, Need> {
    const together = (needs: readonly Need[]): Need => ({
      modules: [...new Set(needs.flatMap(({ modules }) => modules))],
      targets: needs.flatMap(({ targets }) => targets),
      passedOver: needs.flatMap(({ passedOver = [] }) => passedOver),
    });
    return new Map(Array.from(this.needs.get(this.identityOf(recipe)) ?? [], ([text, all]) => [text, together(all)]));
  }

  /** Another justfile may load the root's file as a module, which is then the root all the same. */
  private identityOf(recipe: Recipe): Recipe {
    const { root } = this.justfiles;
    return (recipe.module.ast === root.ast && root.recipes.get(recipe.name)) || originalOf(recipe);
  }

  private async nodesOf(targets: readonly Target[]): Promise<Node[]> {
    const nodes: Node[] = [];
    for (const target of targets) {
      const { recipe } = target;
      if (target.value || !hasEach(recipe)) nodes.push(this.nodeOf(target));
      else for (const value of (await this.valuesOf(recipe))?.all ?? []) nodes.push(this.nodeOf({ recipe, value }));
    }
    return nodes;
  }

  private async valuesOf(recipe: Recipe): Promise<EachValues | undefined> {
    this.finder ??= (await import('./each.js')).finderFor(this.justfiles.reader);
    try {
      return await this.finder.valuesOf(recipe);
    } catch (error) {
      if (!(error instanceof JrError)) throw error;
      return void this.fail(error);
    }
  }

  /** What a recipe needs comes after its own prior dependencies, since one of those may install or clean. */
  private async edgesOf(node: Node): Promise<Edge[]> {
    const { dependencies, priorCount, extensions } = node.recipe;
    const [priors, later]: [Edge[], Edge[]] = [[], []];
    for (const [index, dependency] of dependencies.entries()) {
      const [list, timing] = index < priorCount ? ([priors, 'prior'] as const) : ([later, 'subsequent'] as const);
      for (const target of await this.calledBy(dependency, node)) list.push({ target, timing, call: dependency.node });
    }
    const hasNoArguments = ({ call, target }: Edge): boolean => call.args.length <= (target.value ? 1 : 0);
    const listed = new Set(priors.filter(hasNoArguments).map(({ target }) => target));
    for (const need of extensions.needs) {
      for (const target of await this.nodesOf((await this.resolve(need, node))?.targets ?? [])) {
        if (!listed.has(target)) priors.push({ target, timing: 'prior', call: WITHOUT_ARGUMENTS, need });
        listed.add(target);
      }
    }
    for (const target of await this.nodesOf(extensions.cleanUps.map((recipe) => ({ recipe }))))
      later.push({ target, timing: 'finally', call: WITHOUT_ARGUMENTS });
    return [...priors, ...later];
  }

  /** As in just, a dependency may give a recipe with `jr:each` an argument that is not among its values. */
  private async calledBy({ recipe, node: call }: Dependency, caller: Node): Promise<Node[]> {
    const [first] = call.args;
    if (!hasEach(recipe) || !first || (first.kind === 'string' && first.value === ALL_VALUES))
      return this.nodesOf([{ recipe }]);
    const values = await this.valuesOf(recipe);
    if (!values) return [];
    const passed = parameterIndexOf(first, caller.recipe) === 0 ? caller.value : undefined;
    const text = first.kind === 'string' ? first.value : passed?.text;
    if (text === undefined) return [this.standInFor(recipe, call, values)];
    const value = values.named(text) ?? (await this.unlisted(text, passed, recipe));
    return [this.nodeOf({ recipe, value })];
  }

  /** The caller's value stays a path, so that its name is still kept from being read as an option. */
  private async unlisted(text: string, passed: EachValue | undefined, { module }: Recipe): Promise<EachValue> {
    const value = await this.finder!.word(text, module.directory);
    return value.kind === 'word' && passed && passed.kind !== 'word' ? { text, kind: 'file' } : value;
  }

  /** An argument that is not among the values goes to the recipe as it is written, unless `^` needs a package. */
  private standInFor(recipe: Recipe, call: DependencyNode, values: EachValues): Node {
    const byCall = remembered(this.standIns, this.identityOf(recipe), () => new Map<DependencyNode, Node>());
    return remembered(byCall, call, () => {
      const copies = values.all.map((value) => this.nodeOf({ recipe, value }));
      const asWritten = caretsOf(recipe).length === 0 ? [this.nodeOf({ recipe })] : [];
      const choose = (argument: string): Node[] => {
        const value = values.named(argument);
        if (value || argument === ALL_VALUES) return value ? [this.nodeOf({ recipe, value })] : copies;
        if (asWritten.length > 0) return asWritten;
        throw new JrError(`recipe \`${recipe.name}\` has no value \`${printable(argument)}\``, {
          at: call.path.at(-1),
          kind: 'bad-call',
          help: 'a recipe with `^` in `jr:needs` can run only for the packages that its `jr:each` lists',
        });
      };
      const edges = [...copies, ...asWritten].map((target): Edge => ({ target, timing: 'prior', call }));
      return { recipe: this.identityOf(recipe), edges, choose };
    });
  }

  private async resolve(literal: StringLiteral, node: Node): Promise<Need | undefined> {
    const { value, span } = literal;
    this.resolver ??= new (await import('./needs.js')).Needs(this.justfiles);
    try {
      const need = await this.resolver.resolve(value, node);
      const byLiteral = remembered(this.needs, node.recipe, () => new Map<StringLiteral, Need[]>());
      remembered(byLiteral, literal, () => []).push(need);
      return need;
    } catch (error) {
      if (!(error instanceof JrError)) throw error;
      const message = `recipe \`${this.pathOf(node)}\` needs \`${value}\`, but ${error.message}`;
      return void this.fail(error.at ? error : new JrError(message, { at: span, help: error.help, kind: error.kind }));
    }
  }
}
