import { errorAt } from '../diagnostics/error.js';
import { lineOf } from '../diagnostics/source.js';
import { trim } from '../diagnostics/text.js';
import { evaluate, type Surroundings } from '../evaluate/expression.js';
import { expressionsOf } from '../evaluate/references.js';
import type { Module, Recipe } from '../model/justfile.js';
import { isPrivateItem } from '../model/queries.js';
import { checkLinePattern } from '../model/service.js';
import { joined } from '../model/value.js';
import type { ModuleNode, RecipeNode } from '../syntax/ast.js';
import { attributeOf, attributesOf, hasAttribute, textsOf } from '../syntax/attribute-table.js';
import { checkShellRecipe, isScriptRecipe } from './body.js';
import { type Items, type Located, replaces } from './collect.js';
import { NO_EXTENSIONS } from './extensions.js';
import { sortedByKey } from './graph.js';
import { checkExpression } from './names.js';
import { describedParameters, parameterOf } from './parameters.js';

/** A recipe whose dependencies are yet to be linked. */
export type RecipeDraft = { -readonly [Field in keyof Recipe]: Recipe[Field] };

const NONE: readonly never[] = [];

export function groupsOf(node: RecipeNode | ModuleNode): readonly string[] {
  return node.attributes.length === 0 ? NONE : attributesOf(node, 'group').flatMap(textsOf);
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
  const chosen = new Map<string, Located<RecipeNode>>();
  for (const recipe of items.recipes) {
    const { node } = recipe;
    items.definitions.define(node.name, 'recipe', settings['allow-duplicate-recipes']);
    if (replaces(recipe, chosen.get(node.name.text))) chosen.set(node.name.text, recipe);
    if (!isScriptRecipe(node, settings)) checkShellRecipe(node, settings);
  }
  return sortedByKey(chosen);
}

function draftOf({ node, file }: Located<RecipeNode>, module: Module): RecipeDraft {
  const name = node.name.text;
  return {
    node,
    name,
    path: module.path.length === 0 ? name : `${module.path.join('::')}::${name}`,
    module,
    doc: node.docComment || undefined,
    groups: groupsOf(node),
    isPrivate: isPrivateItem(node),
    isScript: isScriptRecipe(node, module.settings),
    order: { imports: file.importOffsets, offset: node.name.start },
    parameters: node.parameters.length === 0 ? NONE : node.parameters.map((parameter) => parameterOf(node, parameter)),
    dependencies: NONE,
    extensions: NO_EXTENSIONS,
  };
}

export function draftRecipes(items: Items, module: Module): Map<string, RecipeDraft> {
  const drafts = new Map<string, RecipeDraft>();
  for (const [name, recipe] of distinctRecipes(items, module)) drafts.set(name, draftOf(recipe, module));
  return drafts;
}

export function checkRecipeExpressions({ node, module, isScript, parameters }: Recipe): void {
  for (const { expression, visible } of expressionsOf(node, module.settings['ignore-comments'] && !isScript)) {
    checkExpression(
      expression,
      module,
      parameters.slice(0, visible).map(({ name }) => name),
    );
  }
}

/** Evaluates the attributes that describe recipes. */
export async function describeRecipes(drafts: Iterable<RecipeDraft>, constants: Surroundings): Promise<void> {
  for (const draft of drafts) {
    if (draft.extensions.service) await checkLinePattern(draft.extensions.service);
    if (hasAttribute(draft.node, 'arg')) draft.parameters = await describedParameters(draft.node, constants);
    if (hasAttribute(draft.node, 'doc'))
      draft.doc = trim((await docAttribute(draft.node, constants)) ?? '') || undefined;
  }
}

/** The recipe marked `[default]`, or else the first one in the module's own file. */
export function defaultRecipeOf({ recipes, ast }: Module): Recipe | undefined {
  const marked = [...recipes.values()]
    .filter(({ node }) => hasAttribute(node, 'default'))
    .slice(0, 2)
    .sort((a, b) => lineOf(a.node.name) - lineOf(b.node.name));
  const last = marked.at(-1);
  if (marked.length > 1)
    throw errorAt(
      last!.node.name,
      `recipe \`${last!.name}\` is marked \`[default]\`, but so is \`${marked[0]!.name}\``,
    );
  let first: Recipe | undefined;
  for (const recipe of recipes.values()) {
    if (recipe.node.name.source === ast.source && (!first || recipe.order.offset < first.order.offset)) first = recipe;
  }
  return last ?? first;
}
