import { errorAt } from '../diagnostics/error.js';
import { missedBound } from '../diagnostics/phrases.js';
import type { Span } from '../diagnostics/source.js';
import { didYouMean } from '../diagnostics/suggest.js';
import type { Dependency, Disabled, Module, Recipe } from '../model/justfile.js';
import { isVariadic, requiredCount } from '../model/queries.js';
import type { DependencyNode } from '../syntax/ast.js';
import { type Declaration, declarationsOf, extensionsOf, valuesOf } from './extensions.js';
import { describeCycle, walkDepthFirst } from './graph.js';
import { checkRecipeExpressions, type RecipeDraft } from './recipes.js';
import { resolveTarget, type Target } from './targets.js';

/** A dependency, or with no node, a `jr:finally` recipe. */
interface Link {
  readonly path: readonly string[];
  readonly at: Span;
  readonly node?: DependencyNode;
}

function linksOf({ node }: Recipe, declarations: readonly Declaration[]): Link[] {
  const links: Link[] = node.dependencies.map((dependency) => ({
    path: dependency.path.map(({ text }) => text),
    at: dependency.path.at(-1)!,
    node: dependency,
  }));
  for (const { value, span } of valuesOf(declarations, 'jr:finally')) links.push({ path: value.split('::'), at: span });
  return links;
}

function unknownLink(from: Recipe, { path, at, node }: Link, candidates: readonly string[]): Error {
  const name = path.join('::');
  const platforms = from.module.foreignRecipes.get(name);
  const help = platforms
    ? `\`${name}\` is only defined for ${platforms.join(', ')}`
    : didYouMean(path.at(-1)!, candidates);
  return errorAt(
    at,
    `recipe \`${from.name}\` ${node ? 'depends on' : 'is to be followed by'} \`${name}\`, which is not a recipe`,
    help,
  );
}

function checkArgumentCount({ path, at, node }: Link, target: Recipe): void {
  const given = node?.args.length ?? 0;
  const min = requiredCount(target);
  // With lists, a variadic parameter takes one argument, which is a list.
  const max = !target.module.settings.lists && target.parameters.some(isVariadic) ? Infinity : target.parameters.length;
  if (given < min || given > max)
    throw errorAt(
      at,
      `recipe \`${path.join('::')}\` takes ${missedBound(given, min, max, 'argument')}, but is given ${given}`,
    );
}

/** Points each recipe at the recipes that it depends on. One that needs an absent module moves to `disabled`. */
export function linkRecipes(module: Module, recipes: Map<string, RecipeDraft>, disabled: Map<string, Disabled>): void {
  const links = new Map<Recipe, Link[]>();
  const declared = new Map<Recipe, readonly Declaration[]>();
  const resolve = (from: Recipe, link: Link): Target => {
    const target = resolveTarget(module, link.path, 'recipe');
    if (target.kind === 'unknown') throw unknownLink(from, link, target.candidates);
    return target;
  };
  walkDepthFirst<RecipeDraft, Link>([...recipes.values()], {
    edges(recipe) {
      const declarations = declarationsOf(recipe.node);
      const edges = linksOf(recipe, declarations);
      declared.set(recipe, declarations);
      links.set(recipe, edges);
      return edges;
    },
    target: (link, from) =>
      resolve(from, link).kind === 'recipe' && link.path.length === 1 ? recipes.get(link.path[0]!) : undefined,
    cycle: (path, { at }, target) =>
      errorAt(
        at,
        `recipe \`${path.at(-1)!.name}\` depends on itself: \`${describeCycle(path, target, ({ name }) => name)}\``,
      ),
    finish(recipe) {
      const targets = links.get(recipe)!.map((link) => ({ link, target: resolve(recipe, link) }));
      const absentModules = targets.flatMap(({ target }) => (target.kind === 'disabled' ? target.absentModules : []));
      if (absentModules.length > 0) {
        recipes.delete(recipe.name);
        disabled.set(recipe.name, { kind: 'recipe', absentModules: [...new Set(absentModules)].sort() });
        return;
      }
      checkRecipeExpressions(recipe);
      const dependencies: Dependency[] = [];
      const cleanUps: Recipe[] = [];
      for (const { link, target } of targets) {
        if (target.kind !== 'recipe') continue;
        if (link.node?.starred !== undefined && !module.settings.lists)
          throw errorAt(link.at, 'a mapped dependency needs `set lists`');
        checkArgumentCount(link, target.recipe);
        if (link.node) dependencies.push({ node: link.node, recipe: target.recipe });
        else cleanUps.push(target.recipe);
      }
      recipe.dependencies = dependencies;
      recipe.extensions = extensionsOf(declared.get(recipe)!, cleanUps);
    },
  });
}
