// The `jr:` values that have `{{…}}` in them.
import type { Template } from '../model/justfile.js';
import type { RecipeNode, StringLiteral } from '../syntax/ast.js';
import { type Interpolation, interpolationsIn } from '../syntax/interpolations.js';
import type { Declaration } from './declarations.js';
import { EXTENSION_KEYS } from './extension-table.js';
import { type Names, problemIn } from './names.js';

function partsOf({ value }: StringLiteral, interpolations: readonly Interpolation[]): Template['parts'] {
  const parts = interpolations.flatMap(({ expression, start, end, isEscaped }, index) => [
    value.slice(interpolations[index - 1]?.end ?? 0, start),
    isEscaped ? value.slice(start + '{{'.length, end) : expression,
  ]);
  return [...parts, value.slice(interpolations.at(-1)!.end)].filter((part) => part !== '');
}

/** An interpolation counts only if all its names are defined. Any other may be meant for a glob or another program. */
export function templatesOf(
  declarations: readonly Declaration[],
  node: RecipeNode,
  names: Names,
): Map<StringLiteral, Template> {
  const templates = new Map<StringLiteral, Template>();
  for (const { key, values } of declarations) {
    const kind = EXTENSION_KEYS[key].interpolated;
    if (kind === undefined) continue;
    for (const literal of values.filter(({ value }) => value.includes('{{'))) {
      const parameters = node.parameters.map(({ name }) => name.text);
      const defined = interpolationsIn(literal).filter(({ expression }) => !problemIn(expression, names, parameters));
      if (defined.length > 0) templates.set(literal, { kind, parts: partsOf(literal, defined) });
    }
  }
  return templates;
}
