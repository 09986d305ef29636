import { EXTENSION_KEYS, type ExtensionKey } from '../../analyze/extension-table.js';
import { textOf } from '../../diagnostics/source.js';
import type { RecipeNode, StringLiteral } from '../../syntax/ast.js';
import { attributesOf, literalsOf, textsOf } from '../../syntax/attribute-table.js';
import { isShellCheckCode } from '../allow.js';
import { keySpeltBy } from '../declarations.js';
import type { Edit, Problem } from '../finding.js';
import type { LintedRecipe } from '../project.js';
import type { Subject } from '../subject.js';

const DURATION = /^[\d.]+(?:ms|[smh])/;
const VARIABLE = /^[A-Z*][A-Z\d_*]+$/;

/** Other tools and people have metadata too. So a bare word counts only if its first value looks like the key's. */
const FIRST_VALUES: Readonly<Partial<Record<ExtensionKey, RegExp>>> = {
  'jr:cache': /[./*]|^(?:bin|build|coverage|dist|lib|out|output|public|target)$/,
  'jr:dotenv': /\benv\b/,
  'jr:each': /^workspace:|[*/]/,
  'jr:env': VARIABLE,
  'jr:grace': DURATION,
  'jr:needs': /^\^|^\.\.?\/|\*/,
  'jr:retry': /^\d+$/,
  'jr:secret': VARIABLE,
  'jr:service': /^(?:port|https?|line|command):/,
  'jr:timeout': DURATION,
};

/** Whether a word without the prefix is used as the key is, with `value` after it. */
function isUsedAsKey(
  key: ExtensionKey,
  value: string | undefined,
  recipe: LintedRecipe,
  rules: readonly string[],
): boolean {
  const { takes, mayStandAlone = false, options = [], needs } = EXTENSION_KEYS[key];
  // `clean`, `log` and `env` are everyday tags, and as keys they mean something only for a cached recipe.
  const isForCachedRecipes = needs.length > 0 && key !== 'jr:outputs';
  if (isForCachedRecipes && !namesInputs(recipe.node)) return false;
  if (takes === undefined) return value === undefined || options.includes(value) || keySpeltBy(value) !== undefined;
  if (value === undefined) return mayStandAlone;
  if (key === 'jr:allow') return rules.includes(value) || isShellCheckCode(value);
  if (key === 'jr:finally') return recipe.module.model.recipes.has(value);
  return FIRST_VALUES[key]?.test(value) ?? true;
}

function namesInputs(node: RecipeNode): boolean {
  return attributesOf(node, 'metadata')
    .map(textsOf)
    .some((texts) => {
      const keys = texts.map(keySpeltBy);
      const hasInputs = keys.slice(0, -1).some((key) => key === 'jr:inputs' || key === 'jr:optional-inputs');
      return keys[0] !== undefined && (hasInputs || keys.includes('jr:cache'));
    });
}

function respelling({ span, value }: StringLiteral): Edit {
  const quote = textOf(span)[0]!;
  return { at: span, text: quote + keySpeltBy(value)! + quote };
}

function misspelt(literal: StringLiteral, others: readonly StringLiteral[]): Problem {
  const key = keySpeltBy(literal.value)!;
  return {
    at: literal.span,
    message: `jr does not act on \`${literal.value}\`, because its keys start with \`jr:\` and are in lower case`,
    help: `write \`"${key}"\``,
    fix: { title: `Write \`${key}\``, effect: 'makes jr act on the key', edits: [literal, ...others].map(respelling) },
  };
}

function problemIn(
  literals: readonly StringLiteral[],
  recipe: LintedRecipe,
  rules: readonly string[],
): Problem | undefined {
  const first = literals[0]!;
  const isKey = ({ value }: StringLiteral): boolean => Object.hasOwn(EXTENSION_KEYS, value);
  // After a key, `outputs` and `jr-cache` may be the names of directories, but `JR:outputs` is hardly one.
  if (first.value.startsWith('jr:')) {
    const later = literals.find(({ value }) => /^jr:/i.test(value) && !value.startsWith('jr:') && keySpeltBy(value));
    return later && misspelt(later, []);
  }
  const meant = literals.filter((literal, index) => {
    const key = keySpeltBy(literal.value);
    if (!key || isKey(literal)) return false;
    return /^\s*jr/i.test(literal.value) || isUsedAsKey(key, literals[index + 1]?.value, recipe, rules);
  });
  // In `"inputs", "outputs", "x"`, the second word is the value that the first one needs.
  const isValue = (literal: StringLiteral): boolean => {
    const before = literals[literals.indexOf(literal) - 1];
    const row = before && meant.includes(before) ? EXTENSION_KEYS[keySpeltBy(before.value)!] : undefined;
    return row?.takes !== undefined && !row.mayStandAlone;
  };
  if (meant[0] === first)
    return misspelt(
      first,
      meant.slice(1).filter((literal) => !isValue(literal)),
    );
  const late = literals.find(isKey);
  return (
    late && {
      at: late.span,
      message: `jr does not act on \`${late.value}\`, because this attribute does not start with a \`jr:\` key`,
      help: 'move the key and its values to a `[metadata(…)]` of their own',
    }
  );
}

export function* ignoredKey({ recipes }: Subject, rules: readonly string[]): Iterable<Problem> {
  for (const recipe of recipes) {
    for (const attribute of attributesOf(recipe.node, 'metadata')) {
      const problem = problemIn(literalsOf(attribute), recipe, rules);
      if (problem) yield problem;
    }
  }
}
