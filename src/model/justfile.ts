import type { Span } from '../diagnostics/source.js';
import type {
  AliasNode,
  AssignmentNode,
  Ast,
  DependencyNode,
  Expression,
  Fragment,
  FunctionNode,
  ImportNode,
  ParameterNode,
  RecipeNode,
  StringLiteral,
} from '../syntax/ast.js';
import type { Duration } from './duration.js';
import type { Service } from './service.js';
import type { Settings } from './settings.js';

export interface Parameter extends Omit<ParameterNode, 'name'> {
  readonly name: string;
  readonly long: string | undefined;
  readonly short: string | undefined;
  readonly flag: boolean;
  readonly multiple: boolean;
  /** What the parameter becomes when its option, which then takes no argument, is given. */
  readonly value: Expression | undefined;
  readonly min: bigint | undefined;
  readonly max: bigint | undefined;
  readonly patterns: readonly string[] | undefined;
  readonly help: string | undefined;
}

export interface Dependency {
  /** For a dependency that `jr:needs` adds, the node's path is empty. */
  readonly node: DependencyNode;
  readonly recipe: Recipe;
}

/** What a `jr:` value is, which decides how the value of an expression is put into it. */
export type ValueKind = 'input' | 'output' | 'dotenv' | 'probe' | 'text';

/** A `jr:` value with `{{…}}` in it. */
export interface Template {
  readonly kind: ValueKind;
  readonly parts: readonly Fragment[];
}

export interface Retry {
  /** How many tries may follow the first. */
  readonly times: number;
  readonly pause: Duration | undefined;
}

/** One of the values that `jr:each` gives a recipe's first parameter. */
export interface EachValue {
  /** What the parameter becomes. A path starts at the directory of the recipe's module. */
  readonly text: string;
  /** A `package` is a directory with a `package.json`. */
  readonly kind: 'package' | 'directory' | 'file' | 'word';
  /** The absolute path of a package or a directory. */
  readonly directory?: string;
  /** The name in a package's `package.json`. */
  readonly name?: string | undefined;
}

/** What `[metadata("jr:…")]` asks for. */
export interface Extensions {
  /** The values of `jr:each` as they are written. Linking makes a copy of the recipe for each value that they stand for. */
  readonly each: readonly StringLiteral[];
  readonly cleanUps: readonly Recipe[];
  /** The values of `jr:needs`. Linking turns them into dependencies. */
  readonly needs: readonly StringLiteral[];
  /** The input patterns in the order in which they are written, including the optional patterns. */
  readonly inputs: readonly string[];
  /** The patterns among `inputs` that may match nothing. */
  readonly optionalInputs: readonly string[];
  readonly usesGitignore: boolean;
  readonly outputs: readonly string[];
  /** The patterns among `outputs` that `jr:cache` names. This is undefined for a recipe without `jr:cache`. */
  readonly exclusiveOutputs: readonly string[] | undefined;
  /** The inherited variables that count as inputs: names, which may have a `*`. */
  readonly env: readonly string[];
  readonly restores: boolean;
  /** Whether outputs that hold the checkout's path may be restored in another checkout. */
  readonly restoresAnywhere: boolean;
  readonly cleans: boolean;
  readonly keepsLog: boolean;
  readonly service: Service | undefined;
  /** How long the recipe's processes get to end after a signal. */
  readonly grace: Duration | undefined;
  readonly timeout: Duration | undefined;
  readonly retry: Retry | undefined;
  readonly dotenv: readonly StringLiteral[];
  /** The names of the variables whose values are hidden. A name may have a `*`. */
  readonly secrets: readonly string[];
  /** The values that are yet to be evaluated. A job has extensions of its own, in which there are none. */
  readonly templates: ReadonlyMap<StringLiteral, Template>;
}

/** Where an item stands among the files of its module: the offsets of the imports that lead to it, then its own. */
export interface SourceOrder {
  readonly imports: readonly number[];
  readonly offset: number;
}

export interface Recipe {
  readonly node: RecipeNode;
  readonly name: string;
  /** The recipe's name with its modules: `api::build`. */
  readonly path: string;
  readonly module: Module;
  readonly doc: string | undefined;
  readonly groups: readonly string[];
  readonly isPrivate: boolean;
  readonly isScript: boolean;
  readonly order: SourceOrder;
  readonly parameters: readonly Parameter[];
  readonly dependencies: readonly Dependency[];
  /** How many of the dependencies run before the recipe. The rest run after it. */
  readonly priorCount: number;
  readonly extensions: Extensions;
  /** The value for which this copy of a recipe with `jr:each` runs. The copy's `path` ends in the value. */
  readonly value?: EachValue | undefined;
  /**
   * This is set on a stand-in that never runs itself, and gives the copies that an argument means. A dependency leads to
   * the stand-in if its first argument is known only in a run. The stand-in's dependencies are all the copies.
   */
  readonly copiesFor?: (argument: string) => readonly Recipe[];
}

export interface Alias {
  readonly node: AliasNode;
  readonly name: string;
  readonly isPrivate: boolean;
  readonly target: Recipe;
}

/** A recipe or alias that cannot be used because an optional module that it needs is not there. */
export interface Disabled {
  readonly kind: 'recipe' | 'alias';
  readonly absentModules: readonly string[];
}

/** A justfile, with its imports merged in. Maps are in the order of their keys unless they say otherwise. */
export interface Module {
  /** The names of the modules that lead here. The root's path is empty. */
  readonly path: readonly string[];
  readonly parent: Module | undefined;
  /** The modules that have one file and the same overrides all have the same original, which is one of them. */
  readonly original: Module;
  /** How many modules are at or below this one, if each path counts. */
  readonly pathCount: number;
  readonly ast: Ast;
  /** The base for relative paths, before `set working-directory`. */
  readonly directory: string;
  /** The place of the `mod` item that declares this module. */
  readonly declaredAt: Span | undefined;
  readonly doc: string | undefined;
  readonly groups: readonly string[];
  readonly isPrivate: boolean;
  readonly settings: Settings;
  /** Each assignment comes after the assignments that it refers to. */
  readonly assignments: ReadonlyMap<string, AssignmentNode>;
  readonly functions: ReadonlyMap<string, FunctionNode>;
  readonly unexports: ReadonlySet<string>;
  readonly recipes: ReadonlyMap<string, Recipe>;
  readonly defaultRecipe: Recipe | undefined;
  readonly aliases: ReadonlyMap<string, Alias>;
  readonly modules: ReadonlyMap<string, Module>;
  readonly moduleAliases: ReadonlyMap<string, Module>;
  readonly absentModules: ReadonlySet<string>;
  readonly absentImports: readonly ImportNode[];
  readonly disabled: ReadonlyMap<string, Disabled>;
  /** Recipes that exist only on other platforms, with those platforms. */
  readonly foreignRecipes: ReadonlyMap<string, readonly string[]>;
  /** The first unstable feature that the module uses. */
  readonly unstableFeature: string | undefined;
  /** Every source file of the module, without the files of its submodules. */
  readonly files: readonly string[];
  /** For each of the `files`, how many imports lie between the module's own file and that file. */
  readonly importDepths: readonly number[];
}
