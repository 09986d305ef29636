import type { Module, Recipe } from '../model/justfile.js';
import {
  type Call,
  childrenOf,
  type Expression,
  forEachReference,
  type Fragment,
  type Line,
  type Name,
  type RecipeNode,
  type Variable,
} from '../syntax/ast.js';
import { argAttribute } from '../syntax/attribute-table.js';
import { commandsOf } from '../syntax/line.js';
import { closureOf } from '../system/closure.js';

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

/** The lines that will be evaluated: `set ignore-comments` drops comments from shell recipes. */
function evaluatedLines(node: RecipeNode, skipsComments: boolean): readonly Line[] {
  return skipsComments ? commandsOf(node.body, true).flat() : node.body;
}

/** `visible` is how many of the recipe's parameters the expression can see. */
type Visitor = (expression: Expression, visible: number) => void;

function see(fragment: Fragment | undefined, visible: number, visit: Visitor): void {
  if (typeof fragment === 'object' && fragment.kind !== 'string') visit(fragment, visible);
}

function seeAll(fragments: readonly Fragment[], visible: number, visit: Visitor): void {
  for (let index = 0; index < fragments.length; index++) see(fragments[index], visible, visit);
}

/** Visits every expression of a recipe but plain strings, in the order in which their errors are reported. */
export function forEachExpression(node: RecipeNode, skipsComments: boolean, visit: Visitor): void {
  // Every recipe of every run comes through here, and until the code is optimised an iterator costs more than the visit.
  const { parameters, dependencies, attributes } = node;
  const all = parameters.length;
  for (let index = 0; index < all; index++) {
    const { name, default: value } = parameters[index]!;
    see(value, index, visit);
    see(argAttribute(node, name.text)?.keys.get('value')?.value, index, visit);
  }
  for (let index = 0; index < dependencies.length; index++) seeAll(dependencies[index]!.args, all, visit);
  for (let index = 0; index < attributes.length; index++) {
    const { name, args, keys } = attributes[index]!;
    const visible = name === 'env' || name === 'doc' || name === 'arg' ? 0 : all;
    seeAll(args, visible, visit);
    if (keys.size > 0)
      for (const key of [...keys.keys()].sort()) if (key !== 'value') see(keys.get(key)!.value, visible, visit);
  }
  const lines = evaluatedLines(node, skipsComments);
  for (let index = 0; index < lines.length; index++) seeAll(lines[index]!.fragments, all, visit);
}

function isParameter({ parameters }: RecipeNode, visible: number, name: string): boolean {
  const index = parameters.findIndex((parameter) => parameter.name.text === name);
  return index >= 0 && index < visible;
}

/** Visits the expressions that a run of the recipe may evaluate, including those in its `jr:` values. */
function forEachEvaluated({ node, module, isScript, extensions }: Recipe, visit: Visitor): void {
  forEachExpression(node, module.settings['ignore-comments'] && !isScript, visit);
  for (const { parts } of extensions.templates.values()) seeAll(parts, node.parameters.length, visit);
}

/** The module variables that running `recipe` may read. */
export function variablesOfRecipe(recipe: Recipe): string[] {
  const { node, module } = recipe;
  const found: string[] = [];
  forEachEvaluated(recipe, (expression, visible) => {
    for (const { text } of variablesIn(expression, module.functions, (name) => isParameter(node, visible, name)))
      found.push(text);
  });
  return found;
}

/** The expressions that are written in the recipe, apart from plain strings. */
export function expressionsOf(recipe: Recipe): Expression[] {
  const expressions: Expression[] = [];
  forEachEvaluated(recipe, (expression) => expressions.push(expression));
  return expressions;
}

/** The expressions and all their parts, including the bodies of the user's functions that they call. */
export function partsOf(expressions: readonly Expression[], { functions }: Module): Expression[] {
  const next = (expression: Expression): Expression[] => {
    const called = expression.kind === 'call' ? functions.get(expression.name.text)?.body : undefined;
    return [...childrenOf(expression), called].filter((part) => part !== undefined);
  };
  return [...closureOf(expressions, next)];
}

/** Whether the expression is a backtick or a call of `shell()`. */
export function isCommand(expression: Expression): boolean {
  return expression.kind === 'backtick' || (expression.kind === 'call' && expression.name.text === 'shell');
}

/** Whether evaluating the recipe's own expressions may start a process. */
export function mayRunCommands(recipe: Recipe): boolean {
  return partsOf(expressionsOf(recipe), recipe.module).some(isCommand);
}
