import { type Declaration, declarationsOf } from '../analyze/declarations.js';
import { EXTENSION_KEYS, type ExtensionKey } from '../analyze/extension-table.js';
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

/** The key that a word spells in any letter case, and with any prefix or none: `cache`, `jr-cache`, `JR:cache`. */
export function keySpeltBy(word: string): ExtensionKey | undefined {
  const name = word
    .trim()
    .toLowerCase()
    .replace(/^(?:jr)?[\s:._/-]*/, '');
  const key = `jr:${name.replaceAll('_', '-')}`;
  return Object.hasOwn(EXTENSION_KEYS, key) ? (key as ExtensionKey) : undefined;
}

export function metadataAttribute(values: readonly string[]): string {
  return `[metadata(${values.map((value) => JSON.stringify(value)).join(', ')})]`;
}
