// The types of the package's exports. This file is published as it is, so it imports nothing.
// All results are plain data that survives JSON. Later versions may add fields and kinds, but take none away.

/** Reads the syntax of one file. It never throws, and follows no imports. */
export declare function parse(text: string): ParseResult;

/** Gives what `jr --fmt` would write. Text with a syntax error comes back unchanged. */
export declare function format(text: string): string;

/** Compiles a justfile with its imports and modules. `path` may also be a directory to search from, as jr does. */
export declare function load(path: string, options?: LoadOptions): Promise<Justfile>;

/** Gives what `jr --lint` reports: the errors, then the warnings and any advice. */
export declare function lint(path: string, options?: LintOptions): Promise<Finding[]>;

export interface LoadOptions {
  /** Reads a file by its absolute path. Give `undefined` to have it read from disk, or throw `ENOENT` to hide it. */
  readFile?: ((path: string) => FileContent | Promise<FileContent>) | undefined;
  /** As `--unstable`. */
  unstable?: boolean | undefined;
}

export type FileContent = string | Uint8Array | undefined;

export interface LintOptions extends LoadOptions {
  /** As `--strict`: adds advice, and ShellCheck's findings if it is installed. */
  strict?: boolean | undefined;
}

/** Lines and columns count from one. Columns are in UTF-8 bytes, as in jr's own diagnostics. Ends are exclusive. */
export interface Diagnostic {
  /** `compile` for an error in the justfile. */
  rule: string;
  severity: 'error' | 'warning' | 'advice';
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  message: string;
  /** How to fix it. */
  help: string;
}

export interface Finding extends Diagnostic {
  /** An absolute path. */
  file: string;
}

export interface Location {
  /** An absolute path. */
  file: string;
  line: number;
  column: number;
}

export interface Justfile {
  /** The absolute path of each file that was read, the root first. */
  files: string[];
  /** Every error. The first is the one that stops a run. What an error affects is left out of the rest. */
  diagnostics: Finding[];
  /** A module's own come before those of its submodules. */
  variables: Variable[];
  /** Those for this platform, private ones too. A module's own come before those of its submodules. */
  recipes: Recipe[];
}

export interface Variable {
  name: string;
  /** With its modules: `api::port`. */
  path: string;
  /** As it is written. Nothing is evaluated. */
  expression: string;
  exported: boolean;
  private: boolean;
  /** Of its name. */
  location: Location;
}

export interface Recipe {
  name: string;
  /** With its modules: `api::test`. */
  path: string;
  doc: string | null;
  groups: string[];
  private: boolean;
  parameters: Parameter[];
  /** With `jr:each`, those of all its values together. */
  dependencies: Dependency[];
  /** What `jr:each` gives the first parameter. Null without that key, and empty if the values cannot be found. */
  values: Value[] | null;
  /** The body as it is written, without its indentation. */
  lines: string[];
  /** Of its name. */
  location: Location;
}

export interface Value {
  /** What the parameter becomes. A path starts at the directory of the recipe's module. */
  text: string;
  /** A `package` is a directory with a `package.json`. */
  kind: 'package' | 'directory' | 'file' | 'word';
  /** The name in a package's `package.json`. */
  name: string | null;
  /** What runs with this value. A dependency's `value` is null if it has no `jr:each`, or if only a run can tell. */
  dependencies: { path: string; value: string | null; after: boolean }[];
}

/** How many arguments a parameter takes: one, `+` one or more, or `*` any number. */
export type ParameterKind = 'singular' | 'plus' | 'star';

export interface Parameter {
  name: string;
  kind: ParameterKind;
  /** The expression as it is written. */
  default: string | null;
  /** False for the parameter that `jr:each` gives values, since a command line may leave that out. */
  required: boolean;
  exported: boolean;
  /** The names of its option, without dashes. */
  long: string | null;
  short: string | null;
  help: string | null;
}

export interface Dependency {
  /** The `path` of the recipe. If `jr:needs` names one in another justfile, its directory comes first: `../core/build`. */
  path: string;
  /** The expressions as they are written. */
  arguments: string[];
  /** Whether it comes after `&&`, and so runs after the recipe. */
  after: boolean;
}

export interface ParseResult {
  tree: Tree;
  /** The syntax errors. Undefined names and the like take `load`. */
  diagnostics: Diagnostic[];
}

export interface Position {
  /** An index into the text, for `slice`. */
  offset: number;
  line: number;
  column: number;
}

export interface Range {
  start: Position;
  /** Exclusive. */
  end: Position;
}

export interface Tree {
  kind: 'justfile';
  range: Range;
  /** In source order, for every platform. */
  items: Item[];
}

export type Item =
  | RecipeNode
  | AssignmentNode
  | AliasNode
  | FunctionNode
  | SettingNode
  | ImportNode
  | ModuleNode
  | UnexportNode
  | CommentNode
  | InvalidNode;

export interface ItemBase {
  /** From the first attribute to the last token. */
  range: Range;
  attributes: AttributeNode[];
}

export interface NamedItem extends ItemBase {
  name: string;
  nameRange: Range;
}

export interface RecipeNode extends NamedItem {
  kind: 'recipe';
  /** The comment above it, unless it has a `[doc]` attribute. */
  doc: string | null;
  /** Whether its name has an `@` before it. */
  quiet: boolean;
  parameters: ParameterNode[];
  dependencies: DependencyNode[];
  lines: LineNode[];
}

export interface AssignmentNode extends NamedItem {
  kind: 'assignment';
  exported: boolean;
  eager: boolean;
  value: Expression;
}

export interface AliasNode extends NamedItem {
  kind: 'alias';
  target: string;
  targetRange: Range;
}

export interface FunctionNode extends NamedItem {
  kind: 'function';
  parameters: ParameterNode[];
  value: Expression;
}

export interface SettingNode extends NamedItem {
  kind: 'setting';
  value: Expression | boolean;
}

export interface ImportNode extends ItemBase {
  kind: 'import';
  optional: boolean;
  path: StringNode;
}

export interface ModuleNode extends NamedItem {
  kind: 'module';
  doc: string | null;
  optional: boolean;
  path: StringNode | null;
}

export interface UnexportNode extends NamedItem {
  kind: 'unexport';
}

export interface CommentNode {
  kind: 'comment';
  range: Range;
  /** With its `#`. */
  text: string;
}

/** Text that could not be parsed. */
export interface InvalidNode {
  kind: 'invalid';
  range: Range;
}

export interface AttributeNode {
  kind: 'attribute';
  /** Without the square brackets, which several may share. */
  range: Range;
  name: string;
  arguments: Expression[];
  /** Arguments such as `long="name"`. One that stands alone has no value. */
  keywords: { name: string; range: Range; value: Expression | null }[];
}

export interface ParameterNode {
  kind: ParameterKind;
  range: Range;
  name: string;
  nameRange: Range;
  exported: boolean;
  default: Expression | null;
}

export interface DependencyNode {
  kind: 'dependency';
  range: Range;
  /** As it is written: `api::build`. */
  path: string;
  pathRange: Range;
  arguments: Expression[];
  /** In `*(recipe *list)`, the index of the starred argument. */
  starred: number | null;
  after: boolean;
}

export interface LineNode {
  kind: 'line';
  range: Range;
  /** None for a blank line. Text is as it is written, with its `@`, `\` and `{{{{`. */
  parts: ({ kind: 'text'; range: Range; text: string } | { kind: 'interpolation'; range: Range; value: Expression })[];
}

export interface StringNode {
  kind: 'string';
  range: Range;
  /** With its escapes resolved, and after an `x`, with `~` and variables expanded. */
  value: string;
}

export type Operator = '+' | '/' | '++' | '&&' | '||' | '==' | '!=' | '=~' | '!~';

export type Expression =
  | StringNode
  | { kind: 'format'; range: Range; strings: string[]; values: Expression[] }
  | { kind: 'backtick'; range: Range; command: string }
  | { kind: 'variable'; range: Range; name: string }
  | { kind: 'call'; range: Range; name: string; arguments: Expression[] }
  /** There is an operator between each two operands. The operand before a leading `/` is null. */
  | { kind: 'operation'; range: Range; operators: Operator[]; operands: (Expression | null)[] }
  | { kind: 'if'; range: Range; branches: { condition: Expression; value: Expression }[]; else: Expression | null }
  | { kind: 'group' | 'not'; range: Range; value: Expression }
  | { kind: 'list'; range: Range; values: Expression[] };
