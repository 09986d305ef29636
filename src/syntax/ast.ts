import type { Source, Span } from '../diagnostics/source.js';
import type { AttributeName } from './attribute-table.js';
import type { SettingName } from './setting-table.js';

export interface Name extends Span {
  readonly text: string;
}

/** `a::b::c`. Never empty. */
export type NamePath = readonly Name[];

export interface StringLiteral {
  readonly kind: 'string';
  /** The quotes and what is between them, without an `x` prefix. */
  readonly span: Span;
  readonly value: string;
  /** Whether it has the `x` prefix. */
  readonly expanded: boolean;
}

export interface FormatString {
  readonly kind: 'format';
  /** There is one more piece than there are interpolations. */
  readonly pieces: readonly StringLiteral[];
  readonly interpolations: readonly Expression[];
  readonly indented: boolean;
}

export interface Backtick {
  readonly kind: 'backtick';
  readonly span: Span;
  readonly command: string;
  readonly indented: boolean;
}

export interface Variable {
  readonly kind: 'variable';
  readonly name: Name;
}

export interface Call {
  readonly kind: 'call';
  readonly name: Name;
  readonly args: readonly Expression[];
}

export interface Operator<Symbol extends string> extends Span {
  readonly kind: Symbol;
}

/**
 * Operands joined by `+`, `/` and `++`, which group to the right. Runs of operators are stored flat,
 * here and in `Logical` and `Conditional`, so that their length costs no stack.
 */
export interface Chain {
  readonly kind: 'chain';
  /** An operand is missing before a leading `/`. */
  readonly operands: readonly (Expression | undefined)[];
  readonly operators: readonly Operator<'+' | '/' | '++'>[];
}

export interface Logical {
  readonly kind: 'logical';
  readonly operator: '&&' | '||';
  readonly operands: readonly Expression[];
}

export interface Comparison {
  readonly kind: 'comparison';
  readonly operator: Operator<'==' | '!=' | '=~' | '!~'>;
  readonly left: Expression;
  readonly right: Expression;
}

export interface Conditional {
  readonly kind: 'conditional';
  readonly branches: readonly { readonly condition: Expression; readonly result: Expression }[];
  readonly otherwise: Expression | undefined;
}

export interface Assertion {
  readonly kind: 'assert';
  readonly name: Name;
  readonly condition: Expression;
  readonly message: Expression | undefined;
}

export type Expression =
  | StringLiteral
  | FormatString
  | Backtick
  | Variable
  | Call
  | Chain
  | Logical
  | Comparison
  | Conditional
  | Assertion
  | { readonly kind: 'group' | 'not'; readonly inner: Expression }
  | { readonly kind: 'list'; readonly opening: Span; readonly elements: readonly Expression[] };

export interface AttributeKey {
  readonly name: Name;
  readonly value: Expression | undefined;
}

export interface Attribute {
  readonly name: AttributeName;
  readonly span: Span;
  readonly args: readonly Expression[];
  readonly keys: ReadonlyMap<string, AttributeKey>;
  /** The comment after its `]`. Of several attributes on one line, the last has it. */
  readonly comment?: string;
}

export interface ParameterNode {
  readonly name: Name;
  readonly kind: 'singular' | 'plus' | 'star';
  readonly exported: boolean;
  readonly default: Expression | undefined;
}

export interface DependencyNode {
  readonly path: NamePath;
  readonly args: readonly Expression[];
  /** In `*(recipe *list)`, which argument is the list. */
  readonly starred: number | undefined;
}

/** Literal text, as typed, or an interpolation. */
export type Fragment = string | Expression;

/** A recipe line. Its span is that of its first token. */
export interface Line extends Span {
  readonly fragments: readonly Fragment[];
}

interface ItemBase {
  /** From its first attribute to its last token, without the comments above and beside it. */
  readonly span: Span;
  /** In canonical order, which is the order in which they are printed and applied. */
  readonly attributes: readonly Attribute[];
  readonly blankLinesBefore: number;
  /** The comment at the end of its line. For a recipe, that is the line with its name. */
  readonly trailingComment: string | undefined;
}

export interface RecipeNode extends ItemBase {
  readonly kind: 'recipe';
  readonly name: Name;
  /** The comment above it, unless a `[doc]` attribute takes its place. */
  readonly docComment: string | undefined;
  readonly quiet: boolean;
  readonly parameters: readonly ParameterNode[];
  readonly dependencies: readonly DependencyNode[];
  /** How many dependencies come before `&&`. */
  readonly priorCount: number;
  readonly body: readonly Line[];
}

export interface AssignmentNode extends ItemBase {
  readonly kind: 'assignment';
  readonly name: Name;
  readonly modifier: 'export' | 'eager' | undefined;
  readonly value: Expression;
}

export interface AliasNode extends ItemBase {
  readonly kind: 'alias';
  readonly name: Name;
  readonly target: NamePath;
}

export interface FunctionNode extends ItemBase {
  readonly kind: 'function';
  readonly name: Name;
  readonly parameters: readonly Name[];
  readonly body: Expression;
}

export interface SettingNode extends ItemBase {
  readonly kind: 'setting';
  readonly name: Name;
  readonly setting: SettingName;
  /** An interpreter is a `list` expression. */
  readonly value: boolean | Expression;
}

export interface ImportNode extends ItemBase {
  readonly kind: 'import';
  readonly optional: boolean;
  readonly path: StringLiteral;
}

export interface ModuleNode extends ItemBase {
  readonly kind: 'module';
  readonly name: Name;
  readonly docComment: string | undefined;
  readonly optional: boolean;
  readonly path: StringLiteral | undefined;
}

export interface UnexportNode extends ItemBase {
  readonly kind: 'unexport';
  readonly name: Name;
}

export interface CommentNode extends ItemBase {
  readonly kind: 'comment';
  readonly text: string;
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
  | CommentNode;

/** Something that is only allowed with `set lists`, which may come later or from another file. */
export interface ListFeature {
  readonly span: Span;
  readonly description: string;
  /** For a built-in function: its name, since a function of the user's own by that name is exempt. */
  readonly functionName?: string;
}

/** Text that could not be parsed as an item, with a guess at what it was meant to be. */
export interface BrokenItem {
  readonly kind: Item['kind'] | undefined;
  readonly name: Name | undefined;
  readonly span: Span;
  /** The line that says what the item is, which comes after any attributes. */
  readonly header: Span;
  /** Every name that it may have been meant to define. */
  readonly names: readonly string[];
}

export interface Ast {
  readonly source: Source;
  readonly items: readonly Item[];
  /** Empty unless the tree is from `parseLeniently`. */
  readonly broken: readonly BrokenItem[];
  readonly listFeatures: readonly ListFeature[];
}

export function pathText(path: NamePath): string {
  return path.map((name) => name.text).join('::');
}

/** The expressions directly inside `expression`, in source order. */
export function childrenOf(expression: Expression): readonly (Expression | undefined)[] {
  switch (expression.kind) {
    case 'string':
    case 'backtick':
    case 'variable':
      return [];
    case 'format':
      return expression.interpolations;
    case 'call':
      return expression.args;
    case 'chain':
    case 'logical':
      return expression.operands;
    case 'comparison':
      return [expression.left, expression.right];
    case 'conditional':
      return [...expression.branches.flatMap(({ condition, result }) => [condition, result]), expression.otherwise];
    case 'assert':
      return [expression.condition, expression.message];
    case 'group':
    case 'not':
      return [expression.inner];
    case 'list':
      return expression.elements;
  }
}

/** Visits the variables and calls in `expression`, in source order. */
export function forEachReference(
  expression: Expression | undefined,
  visit: (reference: Variable | Call) => void,
): void {
  if (expression === undefined || expression.kind === 'string') return;
  if (expression.kind === 'variable') return visit(expression);
  if (expression.kind === 'call') visit(expression);
  for (const child of childrenOf(expression)) forEachReference(child, visit);
}
