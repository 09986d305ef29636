import type { Module, Recipe } from '../model/justfile.js';
import {
  type Call,
  type Expression,
  forEachReference,
  type Line,
  type Name,
  type RecipeNode,
  type Variable,
} from '../syntax/ast.js';
import { argAttribute } from '../syntax/attribute-table.js';
import { commandsOf } from '../syntax/line.js';

/**
 * The module variables that `expression` may read, directly or through the user's functions, in the
 * order in which they are met. `isLocal` names what shadows them.
 */
export function variablesIn(
  expression: Expression,
  functions: Module['functions'],
  isLocal?: (name: string) => boolean,
): Name[] {
  const found: Name[] = [];
  const entered = new Set<string>();
  const pending: (Variable | Call)[] = [];
  const add = (within: Expression, shadows: typeof isLocal): void => {
    const references: (Variable | Call)[] = [];
    forEachReference(within, (reference) => {
      if (reference.kind === 'call' || !shadows?.(reference.name.text)) references.push(reference);
    });
    for (const reference of references.reverse()) pending.push(reference);
  };
  add(expression, isLocal);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { kind, name } = next;
    const called = kind === 'call' && !entered.has(name.text) ? functions.get(name.text) : undefined;
    if (kind === 'variable') found.push(name);
    if (!called) continue;
    entered.add(name.text);
    add(called.body, (local) => called.parameters.some(({ text }) => text === local));
  }
  return found;
}

/** An expression of a recipe, with how many of the recipe's parameters it can see. */
export interface RecipeExpression {
  readonly expression: Expression;
  readonly visible: number;
}

/** The lines that will be evaluated: `set ignore-comments` drops comments from shell recipes. */
function evaluatedLines(node: RecipeNode, skipsComments: boolean): readonly Line[] {
  return skipsComments ? commandsOf(node.body, true).flat() : node.body;
}

/** Every expression in a recipe, in the order in which their errors are reported. */
export function expressionsOf(node: RecipeNode, skipsComments: boolean): RecipeExpression[] {
  const found: RecipeExpression[] = [];
  const all = node.parameters.length;
  const add = (expression: Expression | undefined, visible: number): void => {
    if (expression && expression.kind !== 'string') found.push({ expression, visible });
  };
  for (const [index, parameter] of node.parameters.entries()) {
    add(parameter.default, index);
    add(argAttribute(node, parameter.name.text)?.keys.get('value')?.value, index);
  }
  for (const dependency of node.dependencies) for (const argument of dependency.args) add(argument, all);
  for (const { name, args, keys } of node.attributes) {
    const visible = name === 'env' || name === 'doc' || name === 'arg' ? 0 : all;
    for (const argument of args) add(argument, visible);
    if (keys.size > 0)
      for (const key of [...keys.keys()].sort()) if (key !== 'value') add(keys.get(key)!.value, visible);
  }
  for (const line of evaluatedLines(node, skipsComments))
    for (const fragment of line.fragments) if (typeof fragment !== 'string') add(fragment, all);
  return found;
}

function isParameter({ parameters }: RecipeNode, visible: number, name: string): boolean {
  const index = parameters.findIndex((parameter) => parameter.name.text === name);
  return index >= 0 && index < visible;
}

/** The module variables that running `recipe` may read. */
export function variablesOfRecipe({ node, module, isScript }: Recipe): string[] {
  return expressionsOf(node, module.settings['ignore-comments'] && !isScript)
    .flatMap(({ expression, visible }) =>
      variablesIn(expression, module.functions, (name) => isParameter(node, visible, name)),
    )
    .map(({ text }) => text);
}
