// What hover says on the key `jr:each` and on its values.
import { contains, type Span } from '../diagnostics/source.js';
import { soundDeclarations } from '../lint/declarations.js';
import { valueRows } from '../present/each.js';
import { codeBlock } from './describe.js';
import type { Place } from './lookup.js';

/** The string at the cursor and the recipe's values, if the string is a part of `jr:each` and the values are known. */
export function eachValuesAt({ project, ast, offset }: Place): { span: Span; markdown: string } | undefined {
  for (const recipe of project.moduleOf(ast.source.path).recipes.values()) {
    const values = project.inspection.valuesOf(recipe);
    if (!values || recipe.node.span.source !== ast.source) continue;
    const literal = soundDeclarations(recipe.node)
      .flatMap((declaration) => (declaration.key === 'jr:each' ? [declaration.literal, ...declaration.values] : []))
      .find(({ span }) => contains(span, offset));
    if (!literal) continue;
    const rows = valueRows(recipe, values).join('\n');
    const markdown = `The values of \`${recipe.parameters[0]!.name}\`:\n\n${codeBlock(rows, 'text', Infinity)}`;
    return { span: literal.span, markdown };
  }
  return undefined;
}
