import { textOf } from '../../diagnostics/source.js';
import { variablesIn } from '../../evaluate/references.js';
import { isPrivateItem } from '../../model/queries.js';
import { childrenOf, type Expression, type ParameterNode, type RecipeNode } from '../../syntax/ast.js';
import { argAttribute } from '../../syntax/attribute-table.js';
import type { Placed } from '../../syntax/shell-tree.js';
import { STAND_IN } from '../../syntax/stand-in.js';
import { remembered } from '../../system/remembered.js';
import { takesEachValue } from '../declarations.js';
import { insertion } from '../edits.js';
import type { Fix, Problem } from '../finding.js';
import type { LintedRecipe } from '../project.js';
import { namesTextOrPath, takesTextOrPath } from '../shell/free-text.js';
import { valuesOf } from '../shell/hole-values.js';
import type { Script } from '../shell/scripts.js';
import type { Hole } from '../shell/text.js';
import { isInside } from '../shell/tree.js';
import type { Subject } from '../subject.js';

/** The functions whose result still holds the characters of their arguments. */
const PASSES_TEXT_ON =
  /^(?:absolute_path|append|canonicalize|capitalize|clean|extension|file_name|file_stem|join|join_list|lowercase|parent_dir(?:ectory)?|prepend|replace|replace_regex|split|trim\w*|uppercase|without_extension)$/;

/** The parts of an expression that may end up in its value unchanged. */
function partsOf(expression: Expression): readonly (Expression | undefined)[] {
  if (expression.kind === 'conditional')
    return [...expression.branches.map(({ result }) => result), expression.otherwise];
  if (expression.kind === 'comparison' || expression.kind === 'assert' || expression.kind === 'not') return [];
  if (expression.kind !== 'call') return childrenOf(expression);
  // Whoever replaces quotes is escaping the value by hand.
  const escapes = expression.args.some((arg) => arg.kind === 'string' && /['"]/.test(arg.value));
  return PASSES_TEXT_ON.test(expression.name.text) && !escapes ? expression.args : [];
}

function takesAnyText(recipe: RecipeNode, { name }: ParameterNode): boolean {
  const keys = argAttribute(recipe, name.text)?.keys;
  return !keys || !['pattern', 'flag', 'value'].some((key) => keys.has(key));
}

/** jr quotes a value of `jr:each` by itself, and also a default that is made from the value. */
function isQuotedByJr(parameter: ParameterNode, recipe: RecipeNode): boolean {
  const names = parameter.default ? variablesIn(parameter.default, new Map()).map(({ text }) => text) : [];
  const earlier = recipe.parameters.slice(0, recipe.parameters.indexOf(parameter));
  return (
    takesEachValue(parameter, recipe) ||
    earlier.some((each) => names.includes(each.name.text) && isQuotedByJr(each, recipe))
  );
}

function rawParameterIn(expression: Expression, recipe: RecipeNode): ParameterNode | undefined {
  const reached = new Set<Expression | undefined>([expression]);
  for (const part of reached) {
    const parameter = part?.kind === 'variable' && recipe.parameters.find(({ name }) => name.text === part.name.text);
    if (parameter && takesAnyText(recipe, parameter) && !isQuotedByJr(parameter, recipe)) return parameter;
    if (part) for (const inner of partsOf(part)) reached.add(inner);
  }
  return undefined;
}

function isOneWord(expression: Expression, recipe: LintedRecipe): boolean {
  const { written, isOpen } = valuesOf([{ expression }], recipe);
  return written === '' ? isOpen : !/^-|^$|[ *?~$]/m.test(written);
}

/** A variadic parameter, or a default such as `''`, `'-a -b'` or `'*.c'`, shows that the shell is meant to split it. */
function isForOneWord({ kind, default: value }: ParameterNode, recipe: LintedRecipe): boolean {
  return kind === 'singular' && (!value || isOneWord(value, recipe));
}

/** The word around the hole, unless it is in quotes, a comment or a here-document, or is a whole command. */
function bareWordAround({ pos, end }: Hole, { tree }: Script): Placed | undefined {
  const inner = tree.nodes.findLast(({ node }) => node.pos <= pos && node.end >= end);
  const word = inner?.node.type === 'Literal' ? inner.parent : inner;
  if (word?.node.type !== 'Word' || isInside(word, 'ParameterExpansion')) return undefined;
  if (isInside(word, 'HereDoc') && !isInside(word, 'CommandExpansion')) return undefined;
  const owner = word.parent?.node;
  return owner?.type !== 'Command' || owner.name !== word.node || word.node.text !== STAND_IN ? word : undefined;
}

/** Whether a dependency passes several words, none or a wildcard, which shows that the shell is meant to split them. */
function isGivenWords(parameter: ParameterNode, { node }: LintedRecipe, { recipes }: Subject): boolean {
  const index = node.parameters.indexOf(parameter);
  return recipes.some((caller) =>
    caller.node.dependencies.some(
      ({ path, args }) => path.at(-1)!.text === node.name.text && args[index] && !isOneWord(args[index], caller),
    ),
  );
}

function quotingFix(holes: readonly Hole[], name: string): Fix {
  const edits = holes.flatMap(({ span }) => {
    const [, opening = '', closing = ''] = /^(\{\{\s*).*?(\s*\}\})$/s.exec(textOf(span)) ?? [];
    return [
      insertion(span.source, span.start + opening.length, 'quote('),
      insertion(span.source, span.end - closing.length, ')'),
    ];
  });
  const effect = 'makes it one word, even where a caller passes several words or a wildcard';
  return { title: `Quote \`${name}\``, edits, effect };
}

export function* unquotedParameter(subject: Subject): Iterable<Problem> {
  const uses = new Map<ParameterNode, Hole[]>();
  const likely = new Map<ParameterNode, LintedRecipe>();
  for (const script of subject.scripts) {
    const { recipe } = script;
    // The arguments of a private recipe come from the justfile's author.
    if (recipe.node.parameters.length === 0 || isPrivateItem(recipe.node)) continue;
    for (const hole of script.code.holes) {
      const parameter = rawParameterIn(hole.expression, recipe.node);
      const word = parameter && isForOneWord(parameter, recipe) ? bareWordAround(hole, script) : undefined;
      if (!parameter || !word) continue;
      remembered(uses, parameter, () => []).push(hole);
      if (namesTextOrPath(parameter) || takesTextOrPath(word, hole)) likely.set(parameter, recipe);
    }
  }
  for (const [parameter, recipe] of likely) {
    if (isGivenWords(parameter, recipe, subject)) continue;
    const { name } = parameter;
    const holes = uses.get(parameter)!;
    // Other expressions may add words of their own, which `quote()` would make one.
    const isPlain = holes.every(({ expression }) => expression.kind === 'variable');
    yield {
      at: holes[0]!.span,
      message: `parameter \`${name.text}\` becomes shell text, so an argument such as \`it's done\` breaks the command`,
      help: `write \`{{quote(${name.text})}}\``,
      fix: isPlain ? quotingFix(holes, name.text) : undefined,
    };
  }
}
