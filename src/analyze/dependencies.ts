import { errorAt, type JrError } from '../diagnostics/error.js';
import { missedBound } from '../diagnostics/phrases.js';
import type { Span } from '../diagnostics/source.js';
import { didYouMean } from '../diagnostics/suggest.js';
import type { Dependency, Disabled, Extensions, Module, Recipe } from '../model/justfile.js';
import { hasEach, isOption, isVariadic, requiredCount } from '../model/queries.js';
import type { DependencyNode } from '../syntax/ast.js';
import { hasAttribute } from '../syntax/attribute-table.js';
import { fitted } from '../syntax/cursor.js';
import { type Declaration, declarationsOf, valuesOf } from './declarations.js';
import { extensionsOf } from './extensions.js';
import { describeCycle, walkDepthFirst } from './graph.js';
import type { Problems } from './problems.js';
import { checkRecipeExpressions, type RecipeDraft } from './recipes.js';
import { templatesOf } from './templates.js';
import { resolveTarget } from './targets.js';

/** A dependency, or with no node, a `jr:finally` recipe. */
interface Link {
  readonly path: readonly string[];
  readonly at: Span;
  readonly node?: DependencyNode;
}

const NO_LINKS: readonly Link[] = [];

/** Most recipes have nothing to link. */
function standsAlone({ node }: Recipe): boolean {
  return node.dependencies.length === 0 && !hasAttribute(node, 'metadata');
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

/** The directory of a module that is not below `from`, relative to that of `from`. */
export type SiblingFinder = (name: string, from: Module) => string | undefined;

function siblingHelp({ module }: Recipe, { path, node }: Link, findSibling?: SiblingFinder): string | undefined {
  const [first, ...rest] = path as [string, ...string[]];
  const directory = node && rest.length > 0 && !module.modules.has(first) ? findSibling?.(first, module) : undefined;
  if (directory === undefined) return undefined;
  const need = JSON.stringify(`${directory}/${rest.join('::')}`);
  return (
    `\`${first}\` is not a module of this file; to depend on its recipe, ` +
    `write \`[metadata("jr:needs", ${need})]\` above the recipe`
  );
}

function unknownLink(from: Recipe, link: Link, candidates: readonly string[], findSibling?: SiblingFinder): JrError {
  const { path, at, node } = link;
  const name = path.join('::');
  const platforms = from.module.foreignRecipes.get(name);
  const help = platforms
    ? `\`${name}\` is only defined for ${platforms.join(', ')}`
    : (siblingHelp(from, link, findSibling) ??
      didYouMean(
        path.at(-1)!,
        candidates.filter((other) => path.length > 1 || other !== from.name),
      ));
  return errorAt(
    at,
    `recipe \`${from.name}\` ${node ? 'depends on' : 'has the `jr:finally` clean-up'} \`${name}\`, ` +
      `which is not a recipe`,
    help,
  );
}

function checkCall(from: Module, { path, at, node }: Link, target: Recipe, problems: Problems): void {
  if (node?.starred !== undefined && !from.settings.lists && !problems.gaps.mayDefine('setting', 'lists'))
    return problems.report(errorAt(at, 'a mapped dependency needs `set lists`'));
  const given = node?.args.length ?? 0;
  const min = requiredCount(target);
  // With lists, a variadic parameter takes one argument, which is a list.
  const max = !target.module.settings.lists && target.parameters.some(isVariadic) ? Infinity : target.parameters.length;
  if ((given >= min && given <= max) || problems.doubts(from, target)) return;
  const takes = missedBound(given, min, max, 'argument');
  const name = path.join('::');
  let help: string | undefined;
  if (!node) help = '`jr:finally` cannot pass arguments; give the parameters default values';
  else if (given === 0 && hasEach(target))
    help =
      `to depend on \`${name}\` for every value of its \`jr:each\`, ` +
      `write \`[metadata("jr:needs", "${name}")]\` above the recipe`;
  problems.report(errorAt(at, `recipe \`${name}\` takes ${takes}, but is given ${given}`, help));
}

function checkEach({ name, parameters: [first] }: Recipe, declarations: readonly Declaration[]): void {
  const key = declarations.find((declaration) => declaration.key === 'jr:each')?.literal;
  if (!key) return;
  if (!first)
    throw errorAt(
      key.span,
      `\`jr:each\` passes each value to the first parameter, but recipe \`${name}\` has no parameters`,
      `add a parameter, as in \`${name} package:\``,
    );
  if (isOption(first) || isVariadic(first))
    throw errorAt(
      key.span,
      `\`jr:each\` passes one value at a time to the first parameter, ` +
        `but \`${first.name}\` ${isOption(first) ? 'is an option' : 'takes several values'}`,
      'start with a parameter that is not an option and has no `*` or `+`',
    );
}

/** Points each recipe at the recipes that it depends on. One that needs an absent module moves to `disabled`. */
export function linkRecipes(
  module: Module,
  recipes: Map<string, RecipeDraft>,
  disabled: Map<string, Disabled>,
  problems: Problems,
  findSibling: SiblingFinder | undefined,
): void {
  const links = new Map<Recipe, Link[]>();
  const declared = new Map<Recipe, readonly Declaration[]>();
  /** Left out of the model, which has no cycles even if the justfile does. */
  const cyclic = new Set<Link>();
  walkDepthFirst<RecipeDraft, Link>([...recipes.values()], {
    edges(recipe) {
      if (standsAlone(recipe)) return NO_LINKS;
      const declarations = problems.guard(() => declarationsOf(recipe.node)) ?? [];
      const edges = linksOf(recipe, declarations);
      declared.set(recipe, declarations);
      links.set(recipe, edges);
      return edges;
    },
    target(link, from) {
      const target = resolveTarget(module, link.path, 'recipe');
      if (target.kind === 'unknown' && !problems.mayHide(module, target))
        problems.report(unknownLink(from, link, target.candidates, findSibling));
      return target.kind === 'recipe' && link.path.length === 1 ? recipes.get(link.path[0]!) : undefined;
    },
    cycle(path, link, target) {
      const cycle = describeCycle(path, target, ({ name }) => name);
      problems.report(errorAt(link.at, `recipe \`${path.at(-1)!.name}\` depends on itself: \`${cycle}\``));
      cyclic.add(link);
    },
    finish(recipe) {
      if (standsAlone(recipe)) return checkRecipeExpressions(recipe.node, module, problems);
      const targets = links
        .get(recipe)!
        .filter((link) => !cyclic.has(link))
        .map((link) => ({ link, target: resolveTarget(module, link.path, 'recipe') }));
      const absentModules = targets.flatMap(({ target }) => (target.kind === 'disabled' ? target.absentModules : []));
      if (absentModules.length > 0) {
        recipes.delete(recipe.name);
        disabled.set(recipe.name, { kind: 'recipe', absentModules: [...new Set(absentModules)].sort() });
        return;
      }
      checkRecipeExpressions(recipe.node, module, problems);
      const dependencies: Dependency[] = [];
      const cleanUps: Recipe[] = [];
      for (const { link, target } of targets) {
        if (target.kind !== 'recipe') continue;
        checkCall(module, link, target.recipe, problems);
        if (link.node) dependencies.push({ node: link.node, recipe: target.recipe });
        else cleanUps.push(target.recipe);
      }
      recipe.dependencies = fitted(dependencies);
      // After an error, some dependencies are missing.
      const subsequents = new Set(recipe.node.dependencies.slice(recipe.node.priorCount));
      recipe.priorCount = dependencies.filter(({ node }) => !subsequents.has(node)).length;
      const declarations = declared.get(recipe)!;
      const templates = templatesOf(declarations, recipe.node, module);
      const checked = (): Extensions => {
        checkEach(recipe, declarations);
        return extensionsOf(declarations, cleanUps, templates);
      };
      recipe.extensions = problems.guard(checked) ?? recipe.extensions;
    },
  });
}
