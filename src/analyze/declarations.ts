// jr's own recipe features ride on `[metadata("jr:…")]`, which just accepts and ignores. This file reads the keys.
import { errorAt } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import { didYouMean } from '../diagnostics/suggest.js';
import type { RecipeNode, StringLiteral } from '../syntax/ast.js';
import { attributesOf, hasAttribute, literalsOf } from '../syntax/attribute-table.js';
import { remembered } from '../system/remembered.js';
import { EXTENSION_KEYS, type ExtensionKey } from './extension-table.js';

/** One mention of a key, with the values that follow it. */
export interface Declaration {
  readonly key: ExtensionKey;
  readonly literal: StringLiteral;
  readonly values: readonly StringLiteral[];
}

const NONE: readonly never[] = [];

/** Every package of a workspace may import the same recipe. */
const declarationsByNode = new WeakMap<RecipeNode, readonly Declaration[]>();

/** The recipe's `jr:` keys, in source order. Throws at the first that is unknown or has the wrong values. */
export function declarationsOf(node: RecipeNode): readonly Declaration[] {
  if (!hasAttribute(node, 'metadata')) return NONE;
  const read = (): Declaration[] =>
    attributesOf(node, 'metadata')
      .sort((a, b) => a.span.start - b.span.start)
      .flatMap((attribute) => declarationsIn(literalsOf(attribute)));
  return remembered(declarationsByNode, node, read);
}

export function valuesOf(declarations: readonly Declaration[], ...keys: ExtensionKey[]): StringLiteral[] {
  return declarations.filter(({ key }) => keys.includes(key)).flatMap(({ values }) => values);
}

/** A key may also follow the values of another, in the same attribute. */
function declarationsIn(literals: readonly StringLiteral[]): Declaration[] {
  if (!literals[0]?.value.startsWith('jr:')) return [];
  const declarations: Declaration[] = [];
  for (let start = 0; start < literals.length;) {
    const literal = literals[start]!;
    const key = extensionKeyOf(literal);
    let end = start + 1;
    while (end < literals.length && !looksLikeKey(literals[end]!)) end++;
    const declaration = { key, literal, values: literals.slice(start + 1, end) };
    // A misspelt key explains a lack of values better than the lack itself does.
    if (declaration.values.length === 0 && end < literals.length) extensionKeyOf(literals[end]!);
    checkValues(declaration);
    declarations.push(declaration);
    start = end;
  }
  return declarations;
}

/** `jr::down` is a recipe in a module called `jr`. */
function looksLikeKey({ value }: StringLiteral): boolean {
  return value.startsWith('jr:') && !value.startsWith('jr::');
}

function extensionKeyOf({ value, span }: StringLiteral): ExtensionKey {
  if (Object.hasOwn(EXTENSION_KEYS, value)) return value as ExtensionKey;
  const keys = Object.keys(EXTENSION_KEYS);
  const help = didYouMean(value, keys) ?? `the keys are ${ticked(keys, 'and')}`;
  throw errorAt(span, `jr has no metadata key \`${value}\``, help);
}

function checkValues({ key, literal, values }: Declaration): void {
  const { takes, mayStandAlone, options = [] } = EXTENSION_KEYS[key];
  if (takes === undefined) {
    const extra = values.find(({ value }) => !options.includes(value));
    const exception = options.length > 0 ? ` except ${ticked(options, 'or')}` : '';
    if (extra) throw errorAt(extra.span, `\`${key}\` takes no values${exception}`);
    return;
  }
  if (values.length === 0 && !mayStandAlone) throw errorAt(literal.span, `\`${key}\` must be followed by ${takes}`);
  const empty = values.find(({ value }) => value === '');
  if (empty) throw errorAt(empty.span, `\`${key}\` needs ${takes}, not an empty string`);
}
