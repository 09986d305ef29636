import { type Declaration, declarationsOf } from '../analyze/declarations.js';
import { EXTENSION_KEYS } from '../analyze/extension-table.js';
import { JrError } from '../diagnostics/error.js';
import type { Expression, ParameterNode, RecipeNode } from '../syntax/ast.js';
import { interpolationsIn } from '../syntax/interpolations.js';

/** The recipe's `jr:` keys. None if one is malformed, which is the analyzer's to report. */
export function soundDeclarations(node: RecipeNode): readonly Declaration[] {
  try {
    return declarationsOf(node);
  } catch (error) {
    if (error instanceof JrError) return [];
    throw error;
  }
}

/** Whether `jr:each` gives the parameter its values. */
export function takesEachValue(parameter: ParameterNode, node: RecipeNode): boolean {
  return parameter === node.parameters[0] && soundDeclarations(node).some(({ key }) => key === 'jr:each');
}

/** The expressions in the recipe's `jr:` values, whether or not their names are defined. */
export function expressionsInValues(node: RecipeNode): Expression[] {
  return soundDeclarations(node)
    .flatMap(({ key, values }) => (EXTENSION_KEYS[key].interpolated ? values.flatMap(interpolationsIn) : []))
    .flatMap(({ expression, isEscaped }) => (isEscaped ? [] : [expression]));
}
