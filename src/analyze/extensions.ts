// jr's own recipe features ride on `[metadata("jr:…")]`, which just accepts and ignores.
import { errorAt } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import { didYouMean } from '../diagnostics/suggest.js';
import type { RecipeNode, StringLiteral } from '../syntax/ast.js';
import { attributesOf, literalsOf } from '../syntax/attribute-table.js';

export const EXTENSION_KEYS = {
  'jr:finally': 'the name of a recipe',
  'jr:inputs': 'a file, directory or glob',
  'jr:outputs': 'a file, directory or glob',
} as const;

type Key = keyof typeof EXTENSION_KEYS;
export type DeclaredExtensions = Readonly<Record<Key, readonly StringLiteral[]>>;

/** The values given for each key, in source order. Undefined if the recipe has no metadata. */
export function declaredExtensions(node: RecipeNode): DeclaredExtensions | undefined {
  const metadata = attributesOf(node, 'metadata').sort((a, b) => a.span.start - b.span.start);
  if (metadata.length === 0) return undefined;
  const declared: Record<Key, StringLiteral[]> = { 'jr:finally': [], 'jr:inputs': [], 'jr:outputs': [] };
  for (const attribute of metadata) {
    const literals = literalsOf(attribute);
    if (!literals[0]!.value.startsWith('jr:')) continue;
    let key: Key;
    // A key may also follow the values of another, in the same attribute.
    for (const [index, literal] of literals.entries()) {
      if (literal.value === '')
        throw errorAt(literal.span, `\`${key!}\` needs ${EXTENSION_KEYS[key!]}, not an empty string`);
      if (!/^jr:(?!:)/.test(literal.value) && index > 0) declared[key!].push(literal);
      else key = checkedKey(literal, literals[index + 1]);
    }
  }
  return declared;
}

function checkedKey({ value, span }: StringLiteral, next: StringLiteral | undefined): Key {
  const keys = Object.keys(EXTENSION_KEYS);
  if (!keys.includes(value))
    throw errorAt(
      span,
      `jr has no metadata key \`${value}\``,
      didYouMean(value, keys) ?? `the keys are ${ticked(keys, 'and')}`,
    );
  if (!next || keys.includes(next.value))
    throw errorAt(span, `\`${value}\` must be followed by ${EXTENSION_KEYS[value as Key]}`);
  return value as Key;
}
