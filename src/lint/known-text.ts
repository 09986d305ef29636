// The text that an interpolation or an exported variable puts into a command, where the justfile alone decides it.
import type { AssignmentNode, Expression } from '../syntax/ast.js';
import { attributesOf, isEnabledOn } from '../syntax/attribute-table.js';
import { STAND_IN } from '../syntax/stand-in.js';
import { isExportedVariable } from '../model/queries.js';
import { parentOf } from '../system/files/paths.js';
import { HOST } from '../system/platform.js';
import { remembered } from '../system/remembered.js';
import { lintedLineageOf, type LintedModule, type LintedRecipe } from './project.js';

/** Variables that double each other would otherwise fill the memory. */
const LONGEST_TEXT = 4096;

/** A path is spelt in hexadecimal, so that the answer does not depend on spaces in the project's own path. */
function spelt(path: string): string {
  return `JR_PATH_${Buffer.from(path).toString('hex')}_`;
}

/** Puts the real paths back into a word that is made of known text. */
export function withPaths(word: string): string {
  return word.replace(/JR_PATH_([\da-f]+)_/g, (_, digits: string) => Buffer.from(digits, 'hex').toString());
}

type Variables = (name: string) => string;

function builtinText(name: string, args: readonly string[], file: string, module: LintedModule): string {
  const root = lintedLineageOf(module).at(-1)!.model.ast.source.path;
  const own = module.model.ast.source.path;
  switch (name.replace(/_dir$/, '_directory')) {
    case 'just_executable':
      return 'just';
    case 'require':
    case 'which':
      return args[0] === 'just' || args[0] === 'jr' ? args[0] : STAND_IN;
    case 'quote':
      return `'${(args[0] ?? STAND_IN).replaceAll("'", "'\\''")}'`;
    case 'justfile':
      return spelt(root);
    case 'justfile_directory':
      return spelt(parentOf(root)!);
    case 'module_file':
      return spelt(own);
    case 'module_directory':
      return spelt(parentOf(own)!);
    case 'source_file':
      return spelt(file);
    case 'source_directory':
      return spelt(parentOf(file)!);
    default:
      return STAND_IN;
  }
}

function textOf(expression: Expression | undefined, module: LintedModule, variables: Variables): string {
  const inner = (part: Expression | undefined): string => textOf(part, module, variables).slice(0, LONGEST_TEXT);
  switch (expression?.kind) {
    case undefined:
      return '';
    case 'string':
      return expression.expanded ? STAND_IN : expression.value;
    case 'variable':
      return variables(expression.name.text);
    case 'group':
      return inner(expression.inner);
    case 'format':
      return expression.pieces.map(({ value }, index) => value + inner(expression.interpolations[index])).join('');
    case 'chain': {
      const joints = expression.operators.map(({ kind }) => ({ '+': '', '/': '/', '++': STAND_IN })[kind]);
      return expression.operands.map((operand, index) => inner(operand) + (joints[index] ?? '')).join('');
    }
    case 'call': {
      const { name, args } = expression;
      if (module.model.functions.has(name.text)) return STAND_IN;
      return builtinText(name.text, args.map(inner), name.source.path, module);
    }
    default:
      return STAND_IN;
  }
}

function bounded(text: string): string {
  return text.length < LONGEST_TEXT ? text : STAND_IN;
}

/** A variable that has another value on another platform is unknown. */
function textsOfVariables(module: LintedModule): Map<string, string> {
  const foreign = module.items.filter(
    (item): item is AssignmentNode => item.kind === 'assignment' && !isEnabledOn(item, HOST),
  );
  const unknown = new Set(foreign.map(({ name }) => name.text));
  const texts = new Map<string, string>();
  // Each assignment comes after those that it refers to, so a long chain of variables costs no stack.
  for (const [name, { value }] of module.model.assignments)
    if (!unknown.has(name)) texts.set(name, bounded(textOf(value, module, (other) => texts.get(other) ?? STAND_IN)));
  return texts;
}

const textsByModule = new WeakMap<LintedModule, Map<string, string>>();

function variableText(name: string, module: LintedModule): string {
  return remembered(textsByModule, module, textsOfVariables).get(name) ?? STAND_IN;
}

/** The value of an expression in a recipe with these parameters. `STAND_IN` replaces each part that is unknown. */
export function knownText(expression: Expression, module: LintedModule, parameters: readonly string[]): string {
  const variables: Variables = (name) => (parameters.includes(name) ? STAND_IN : variableText(name, module));
  return bounded(textOf(expression, module, variables));
}

/** The value that a variable of the module, or of a module above, puts into the environment under `name`. */
export function exportedText(name: string, module: LintedModule): string {
  for (const each of lintedLineageOf(module)) {
    const { assignments, settings, unexports } = each.model;
    const assignment = assignments.get(name);
    if (unexports.has(name)) break;
    if (assignment && isExportedVariable(assignment, settings)) return variableText(name, each);
  }
  return STAND_IN;
}

/** Whether a parameter or an `[env]` may give the environment variable another value in this recipe. */
export function mayReplaceExport(name: string, { node }: LintedRecipe): boolean {
  return (
    node.parameters.some((parameter) => parameter.name.text === name) ||
    attributesOf(node, 'env').some(({ args: [key] }) => key?.kind !== 'string' || key.value === name)
  );
}

/** Replaces a word that is only `$NAME` or `"$NAME"`. The shell takes quotes in such a value for plain characters. */
export function withExport(word: string, valueOf: (name: string) => string): string {
  const [, quote, bare, braced] = /^("?)\$(?:(\w+)|\{(\w+)\})\1$/.exec(word) ?? [];
  if (quote === undefined) return word;
  const value = valueOf(bare ?? braced!);
  return /^[\w ./:=-]+$/.test(value) ? quote + value + quote : STAND_IN;
}
