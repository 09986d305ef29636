import { errorAt, JrError } from '../diagnostics/error.js';
import { lineOf, textOf } from '../diagnostics/source.js';
import type { Attribute, DependencyNode, Expression, Fragment, Line, Name, ParameterNode, RecipeNode } from './ast.js';
import {
  argAttribute,
  type AttributeName,
  attributesOf,
  hasAttribute,
  literalsOf,
  optionName,
} from './attribute-table.js';
import { type Cursor, fitted } from './cursor.js';
import { ESCAPED_BRACES_HELP, headerHelp } from './hints.js';
import { parseExpression, parseValue } from './parse-expression.js';
import type { Token } from './token.js';

const NONE: readonly never[] = [];
const RIVALS: readonly (readonly [AttributeName, AttributeName])[] = [
  ['no-cd', 'working-directory'],
  ['exit-message', 'no-exit-message'],
  ['script', 'shell'],
];

export interface RecipePrelude {
  readonly attributes: readonly Attribute[];
  readonly docComment: string | undefined;
  readonly blankLinesBefore: number;
}

/** recipe : '@'? NAME parameter* ':' dependency* ('&&' dependency+)? eol body? */
export function parseRecipe(cursor: Cursor, prelude: RecipePrelude, opening: Token): RecipeNode {
  const quiet = cursor.accept('@') !== undefined;
  const name = cursor.name("the recipe's name");
  const hasArgAttributes = hasAttribute(prelude, 'arg');
  if (hasArgAttributes) checkOptionNames(name, prelude);
  const parameters = parseParameters(cursor, prelude);
  if (!cursor.accept(':')) throw cursor.unexpected("a parameter or ':'", headerHelp(name.source.lineAt(name.start)));
  if (hasArgAttributes) checkArgTargets(parameters, prelude);

  const dependencies = parseDependencies(cursor);
  const priorCount = dependencies.length;
  if (cursor.accept('&&')) {
    for (const dependency of parseDependencies(cursor)) dependencies.push(dependency);
    if (dependencies.length === priorCount) throw cursor.unexpected('a dependency');
  }
  if (!cursor.lineEndsAt(0))
    throw cursor.unexpected('a dependency or the end of the line', "a recipe's commands go on indented lines below it");
  const trailingComment = cursor.endOfLine();
  const body = cursor.accept('indent') ? parseBody(cursor) : NONE;

  const rivals =
    prelude.attributes.length > 1
      ? RIVALS.find((pair) => pair.every((attribute) => hasAttribute(prelude, attribute)))
      : undefined;
  if (rivals) throw errorAt(name, `recipe \`${name.text}\` cannot have both \`[${rivals[0]}]\` and \`[${rivals[1]}]\``);
  const { attributes, docComment, blankLinesBefore } = prelude;
  return {
    kind: 'recipe',
    span: cursor.spanFrom(opening),
    attributes,
    blankLinesBefore,
    trailingComment,
    name,
    docComment,
    quiet,
    parameters,
    dependencies: dependencies.length === 0 ? NONE : fitted(dependencies),
    priorCount,
    body,
  };
}

function checkOptionNames(recipe: Name, prelude: RecipePrelude): void {
  const taken = new Set<string>();
  for (const attribute of attributesOf(prelude, 'arg')) {
    for (const form of ['long', 'short'] as const) {
      const name = optionName(attribute, form);
      if (!name) continue;
      const option = (form === 'long' ? '--' : '-') + name;
      const key = attribute.keys.get(form)!;
      if (taken.has(option))
        throw errorAt(
          key.value?.kind === 'string' ? key.value.span : key.name,
          `recipe \`${recipe.text}\` has two options named \`${option}\``,
        );
      taken.add(option);
    }
  }
}

function checkArgTargets(parameters: readonly ParameterNode[], prelude: RecipePrelude): void {
  const targets = attributesOf(prelude, 'arg').map((attribute) => literalsOf(attribute)[0]!);
  const [stray] = targets
    .filter(({ value }) => !parameters.some(({ name }) => name.text === value))
    .sort((a, b) => (a.value < b.value ? -1 : 1));
  if (stray)
    throw errorAt(stray.span, `this attribute is for \`${stray.value}\`, but the recipe has no such parameter`);
}

function parseParameters(cursor: Cursor, prelude: RecipePrelude): readonly ParameterNode[] {
  if (cursor.at(':')) return NONE;
  const parameters: ParameterNode[] = [];
  while (cursor.at('name') || cursor.at('$')) parameters.push(parseParameter(cursor, 'singular', prelude));
  const kind = cursor.accept('+') ? 'plus' : cursor.accept('*') ? 'star' : undefined;
  if (kind === undefined) return fitted(parameters);
  parameters.push(parseParameter(cursor, kind, prelude));
  if (cursor.at('name'))
    throw errorAt(
      cursor.next,
      `parameter \`${textOf(cursor.next)}\` comes after a variadic parameter, which must be the last`,
    );
  return fitted(parameters);
}

/** parameter : ('+' | '*')? '$'? NAME ('=' value)? */
function parseParameter(cursor: Cursor, kind: ParameterNode['kind'], prelude: RecipePrelude): ParameterNode {
  const exported = cursor.accept('$') !== undefined;
  if (!cursor.at('name'))
    throw cursor.unexpected("a parameter's name", headerHelp(cursor.next.source.lineAt(cursor.next.start)));
  const name = cursor.name();
  const value = cursor.accept('=') && parseValue(cursor);
  const keys = argAttribute(prelude, name.text)?.keys;
  if (value && keys?.has('flag'))
    throw errorAt(name, `parameter \`${name.text}\` is a flag, so it cannot have a default`);
  const bound = kind === 'singular' && !keys?.has('multiple') ? (keys?.get('max') ?? keys?.get('min')) : undefined;
  if (bound)
    throw errorAt(bound.name, `\`${bound.name.text}\` only applies to a variadic parameter or one with \`multiple\``);
  return { name, kind, exported, default: value };
}

/** dependency : path | '*'? '(' path ('*' value | expression)* ')' */
function parseDependencies(cursor: Cursor): DependencyNode[] {
  const dependencies: DependencyNode[] = [];
  for (;;) {
    if (cursor.at('name')) dependencies.push({ path: cursor.path('a recipe'), args: NONE, starred: undefined });
    else if (cursor.at('(') || cursor.at('*')) dependencies.push(parseDependencyCall(cursor));
    else return dependencies;
  }
}

function parseDependencyCall(cursor: Cursor): DependencyNode {
  const mapped = cursor.accept('*');
  cursor.expect('(');
  const path = cursor.path('a recipe');
  const args: Expression[] = [];
  let starred: number | undefined;
  while (!cursor.accept(')')) {
    const star = cursor.accept('*');
    if (star && !mapped)
      throw errorAt(star, 'only a mapped dependency can have a starred argument', 'write `*(recipe *list)`');
    if (star && starred !== undefined) throw errorAt(star, 'a mapped dependency can have only one starred argument');
    if (star) starred = args.length;
    args.push(star ? parseValue(cursor) : parseExpression(cursor));
  }
  if (mapped && starred === undefined)
    throw errorAt(mapped, 'a mapped dependency needs a starred argument', 'write `*(recipe *list)`');
  return { path, args: fitted(args), starred };
}

/** body : INDENT line* DEDENT. Blank lines after the last one are left for the next item. */
function parseBody(cursor: Cursor): Line[] {
  const lines: Line[] = [];
  while (!cursor.accept('dedent')) lines.push(parseLine(cursor));
  while (lines.at(-1)?.fragments.length === 0) lines.pop();
  return fitted(lines);
}

/** line : (TEXT | '{{' expression '}}')* EOL? */
function parseLine(cursor: Cursor): Line {
  const { source, start, end } = cursor.next;
  const fragments: Fragment[] = [];
  for (let { kind } = cursor.next; kind !== 'eol' && kind !== 'dedent'; kind = cursor.next.kind)
    fragments.push(kind === 'text' ? textOf(cursor.advance()) : parseInterpolation(cursor));
  cursor.accept('eol');
  return { source, start, end, fragments: fitted(fragments) };
}

function parseInterpolation(cursor: Cursor): Expression {
  const opening = cursor.expect('{{', 'recipe text');
  try {
    const expression = parseExpression(cursor);
    cursor.expect('}}');
    return expression;
  } catch (error) {
    const onSameLine = error instanceof JrError && error.help.length === 0 && lineOf(error.at!) === lineOf(opening);
    throw onSameLine ? error.with({ help: ESCAPED_BRACES_HELP }) : error;
  }
}
