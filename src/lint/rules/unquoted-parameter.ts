import { childrenOf, type Expression, type ParameterNode, type RecipeNode } from '../../syntax/ast.js';
import { argAttribute } from '../../syntax/attribute-table.js';
import { replacement } from '../edits.js';
import type { Fix, Problem } from '../finding.js';
import type { Script } from '../shell/scripts.js';
import { type Hole, STAND_IN } from '../shell/text.js';
import { isInside, type Placed } from '../shell/tree.js';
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

function rawParameterIn(expression: Expression, recipe: RecipeNode): ParameterNode | undefined {
  const reached = new Set<Expression | undefined>([expression]);
  for (const part of reached) {
    const parameter = part?.kind === 'variable' && recipe.parameters.find(({ name }) => name.text === part.name.text);
    if (parameter && takesAnyText(recipe, parameter)) return parameter;
    if (part) for (const inner of partsOf(part)) reached.add(inner);
  }
  return undefined;
}

/** Undefined in a comment, which belongs to no word. */
function wordAround({ pos, end }: Hole, { tree }: Script): Placed | undefined {
  return tree.nodes.findLast(({ node }) => node.type === 'Word' && node.pos <= pos && node.end >= end);
}

/** A default or a variadic may be meant to become several words, or none. */
function quotingFix(hole: Hole, parameter: ParameterNode, { node: word }: Placed, { code }: Script): Fix | undefined {
  if (hole.expression.kind !== 'variable' || word.type !== 'Word') return undefined;
  const isQuoted = word.text === `"${STAND_IN}"` || word.text === `'${STAND_IN}'`;
  const isOneWord = word.text === STAND_IN && parameter.default === undefined;
  if (parameter.kind !== 'singular' || (!isQuoted && !isOneWord)) return undefined;
  return replacement(code.spanOf(word), `{{quote(${parameter.name.text})}}`);
}

export function* unquotedParameter({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { node } = script.recipe;
    if (node.parameters.length === 0) continue;
    for (const hole of script.code.holes) {
      const parameter = rawParameterIn(hole.expression, node);
      const word = parameter && wordAround(hole, script);
      if (!word || (isInside(word, 'HereDoc') && !isInside(word, 'CommandExpansion'))) continue;
      const name = parameter.name.text;
      yield {
        at: hole.span,
        message: `parameter \`${name}\` becomes shell text, so an argument such as \`it's done\` breaks the command`,
        help:
          parameter.kind === 'singular'
            ? `write \`{{quote(${name})}}\`, outside any other quotes`
            : `add \`[positional-arguments]\` and write \`"$@"\`, or write \`{{quote(${name})}}\` for a single word`,
        fix: quotingFix(hole, parameter, word, script),
      };
    }
  }
}
