import { errorAt } from '../diagnostics/error.js';
import { lineOf } from '../diagnostics/source.js';
import { trim } from '../diagnostics/text.js';
import { evaluate, type Surroundings } from '../evaluate/expression.js';
import { forEachExpression } from '../evaluate/references.js';
import type { Module, Recipe } from '../model/justfile.js';
import { isPrivateItem } from '../model/queries.js';
import { recipePath } from '../model/repeats.js';
import { checkLinePattern } from '../model/service.js';
import { joined } from '../model/value.js';
import type { ModuleNode, RecipeNode } from '../syntax/ast.js';
import { attributeOf, attributesOf, hasAttribute, literalsOf } from '../syntax/attribute-table.js';
import type { SettingName } from '../syntax/setting-table.js';
import { checkShellRecipe, isScriptRecipe } from './body.js';
import { type Items, type Located, replaces } from './collect.js';
import { NO_EXTENSIONS } from './extensions.js';
import { checkExpression } from './names.js';
import { describedParameters, parameterOf } from './parameters.js';
import type { Problems } from './problems.js';

/** A recipe whose dependencies are yet to be linked. */
export type RecipeDraft = { -readonly [Field in keyof Recipe]: Recipe[Field] };

const NONE: readonly never[] = [];

export function groupsOf(node: RecipeNode | ModuleNode): readonly string[] {
  return hasAttribute(node, 'group') ? attributesOf(node, 'group').map((group) => literalsOf(group)[0]!.value) : NONE;
}

/** The text of a `[doc]` attribute. An empty list, or no argument, is no text. */
export async function docAttribute(
  node: RecipeNode | ModuleNode,
  constants: Surroundings,
): Promise<string | undefined> {
  const [expression] = attributeOf(node, 'doc')?.args ?? [];
  const value = expression ? await evaluate(expression, constants) : [];
  return value.length === 0 ? undefined : joined(value);
}

function distinctRecipes(items: Items, { settings }: Module): Map<string, Located<RecipeNode>> {
  const { problems } = items;
  const isLost = (setting: SettingName): boolean => problems.gaps.hasLost('setting', setting);
  const mayRepeat = settings['allow-duplicate-recipes'] || isLost('allow-duplicate-recipes');
  const checksLines = !isLost('default-script') && !isLost('ignore-comments');
  const chosen = new Map<string, Located<RecipeNode>>();
  for (const recipe of items.recipes) {
    const { node } = recipe;
    const earlier = chosen.get(node.name.text);
    if (!items.define(node.name, 'recipe', mayRepeat) && earlier) items.duplicateRecipes.push(recipe);
    else if (replaces(recipe, earlier)) chosen.set(node.name.text, recipe);
    if (checksLines && !isScriptRecipe(node, settings)) problems.guard(() => checkShellRecipe(node, settings));
  }
  return chosen;
}

function draftOf({ node, file }: Located<RecipeNode>, module: Module): RecipeDraft {
  const name = node.name.text;
  return {
    node,
    name,
    path: recipePath(module.path, name),
    module,
    doc: node.docComment || undefined,
    groups: groupsOf(node),
    isPrivate: isPrivateItem(node),
    isScript: isScriptRecipe(node, module.settings),
    order: { imports: file.importOffsets, offset: node.name.start },
    parameters: node.parameters.length === 0 ? NONE : node.parameters.map((parameter) => parameterOf(node, parameter)),
    dependencies: NONE,
    priorCount: 0,
    extensions: NO_EXTENSIONS,
  };
}

export function draftRecipes(items: Items, module: Module): Map<string, RecipeDraft> {
  const drafts = new Map<string, RecipeDraft>();
  const chosen = distinctRecipes(items, module);
  for (const name of [...chosen.keys()].sort()) drafts.set(name, draftOf(chosen.get(name)!, module));
  return drafts;
}

export function checkRecipeExpressions(node: RecipeNode, module: Module, problems: Problems): void {
  const ignoresComments = module.settings['ignore-comments'] || problems.gaps.hasLost('setting', 'ignore-comments');
  const parameters = node.parameters.map(({ name }) => name.text);
  forEachExpression(node, ignoresComments && !isScriptRecipe(node, module.settings), (expression, visible) =>
    checkExpression(
      expression,
      module,
      problems,
      visible < parameters.length ? parameters.slice(0, visible) : parameters,
    ),
  );
}

/** Evaluates the attributes that describe recipes. */
export async function describeRecipes(
  drafts: Iterable<RecipeDraft>,
  constants: Surroundings,
  { caught }: Problems,
): Promise<void> {
  for (const draft of drafts) {
    if (draft.extensions.service) await checkLinePattern(draft.extensions.service).catch(caught);
    if (hasAttribute(draft.node, 'arg'))
      draft.parameters = (await describedParameters(draft.node, constants).catch(caught)) ?? draft.parameters;
    if (hasAttribute(draft.node, 'doc'))
      draft.doc = trim((await docAttribute(draft.node, constants).catch(caught)) ?? '') || undefined;
  }
}

/** The recipe marked `[default]`, or else the first one in the module's own file. */
export function defaultRecipeOf({ recipes, ast }: Module, problems: Problems): Recipe | undefined {
  const marked = [...recipes.values()]
    .filter(({ node }) => hasAttribute(node, 'default'))
    .slice(0, 2)
    .sort((a, b) => lineOf(a.node.name) - lineOf(b.node.name));
  const last = marked.at(-1);
  if (marked.length > 1)
    problems.report(
      errorAt(last!.node.name, `recipe \`${last!.name}\` is marked \`[default]\`, but so is \`${marked[0]!.name}\``),
    );
  let first: Recipe | undefined;
  for (const recipe of recipes.values()) {
    if (recipe.node.name.source === ast.source && (!first || recipe.order.offset < first.order.offset)) first = recipe;
  }
  return last ?? first;
}
