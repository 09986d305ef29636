import { forEachExpression } from '../evaluate/references.js';
import { type Expression, forEachReference, type Item } from '../syntax/ast.js';
import { expressionsInValues } from './declarations.js';

export interface Reference {
  readonly name: string;
  /** Whether it is to a parameter of the recipe or function. */
  readonly isLocal: boolean;
}

/** The variables and parameters that an item reads. */
export function referencesIn(item: Item): Reference[] {
  const references: Reference[] = [];
  const add = (expression: Expression, locals: readonly string[] = []): void =>
    forEachReference(expression, ({ kind, name }) => {
      if (kind === 'variable') references.push({ name: name.text, isLocal: locals.includes(name.text) });
    });
  if (item.kind === 'recipe') {
    const parameters = item.parameters.map(({ name }) => name.text);
    forEachExpression(item, false, (expression, visible) => add(expression, parameters.slice(0, visible)));
    for (const expression of expressionsInValues(item)) add(expression, parameters);
    return references;
  }
  for (const { args } of item.attributes) for (const argument of args) add(argument);
  if (item.kind === 'assignment') add(item.value);
  if (item.kind === 'setting' && typeof item.value !== 'boolean') add(item.value);
  if (item.kind === 'function')
    add(
      item.body,
      item.parameters.map(({ text }) => text),
    );
  return references;
}

/** The names after a `$` in `text`. */
export function dollarNames(text: string): string[] {
  return Array.from(text.matchAll(/\$[{(]?(\w+)/g), (match) => match[1]!);
}
