import { valuesOf } from '../../analyze/declarations.js';
import { textOf } from '../../diagnostics/source.js';
import { splitNeed } from '../../load/needs.js';
import { commentsAbove } from '../../present/comment.js';
import type { Item, RecipeNode } from '../../syntax/ast.js';
import { hasAttribute } from '../../syntax/attribute-table.js';
import { soundDeclarations } from '../declarations.js';
import type { Problem } from '../finding.js';
import { programEndsIn } from '../may-call.js';
import { isWhole, type LintedModule } from '../project.js';
import type { Subject } from '../subject.js';

const MAY_CALL = /just|\bjr\b/i;
const NAMES_A_CALLER = /\b(?:called|invoked|run|used) (?:by|from|in)\b|\bCI\b|\bhook\b/i;

/** The names that an item may run. One that ends in `{{` or `$` is the start of a name. */
function namesRunBy(item: Item, module: LintedModule): string[] {
  if (item.kind === 'comment') return [];
  if (item.kind === 'alias') return [item.target.at(-1)!.text];
  const text = textOf(item.span);
  const mayCall = MAY_CALL.test(text) || programEndsIn(text, module).length > 0;
  const words = mayCall ? (text.match(/[\w-]+(?:\{\{|\$)?/g) ?? []) : [];
  if (item.kind !== 'recipe') return words;
  const paths = valuesOf(soundDeclarations(item), 'jr:finally', 'jr:needs');
  const declared = paths.map(({ value }) => splitNeed(value).path.split('::').at(-1)!);
  const dependencies = item.dependencies.map(({ path }) => path.at(-1)!.text);
  return [...dependencies, ...declared, ...words.filter((word) => word !== item.name.text)];
}

/** `[private]` on a plain name only keeps a recipe out of the list, as for CI. A comment may name a caller too. */
function isOnlyForOtherRecipes(node: RecipeNode): boolean {
  if (!node.name.text.startsWith('_') || hasAttribute(node, 'default')) return false;
  return !commentsAbove(node.span).some(({ text }) => NAMES_A_CALLER.test(text));
}

export function* unusedRecipe({ modules, recipes }: Subject): Iterable<Problem> {
  const candidates = recipes.filter(({ node }) => isOnlyForOtherRecipes(node));
  if (candidates.length === 0 || !modules.every(isWhole)) return;
  const names = new Set(modules.flatMap((module) => module.items.flatMap((item) => namesRunBy(item, module))));
  const starts = [...names].filter((name) => /[{$]$/.test(name)).map((name) => name.replace(/[{$]+$/, ''));
  // Wildcards are only resolved in the model.
  for (const { model } of modules)
    for (const { dependencies } of model.recipes.values())
      for (const { recipe } of dependencies) names.add(recipe.name);

  for (const { node, module } of candidates) {
    const name = node.name.text;
    if (name === module.model.defaultRecipe?.name || names.has(name)) continue;
    if (starts.some((start) => name.startsWith(start))) continue;
    yield {
      at: node.name,
      message: `private recipe \`${name}\` is never used`,
      help: 'remove it, or make it public if people are meant to run it',
    };
  }
}
