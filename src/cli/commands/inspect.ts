// The commands that describe a justfile without evaluating it.
import { JrError } from '../../diagnostics/error.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { findModule, missingRecipe, recipeOf, requireModule } from '../../model/lookup.js';
import { requireFewPaths } from '../../model/module-tree.js';
import { allPublicRecipes, publicGroups, publicRecipes, publicVariables } from '../../model/queries.js';
import { DEFAULT_INDENTATION, formatItem, resolvedAttributes } from '../../present/format.js';
import { listRecipes } from '../../present/list.js';
import { moduleUsage, recipeUsage } from '../../present/usage.js';
import { log, print, STDOUT } from '../../system/output.js';
import { painter } from '../../system/style.js';
import { load } from '../load.js';
import { pathOf, type Request } from '../request.js';

export function printList(module: Module, request: Request): void {
  if (request.list.listSubmodules) requireFewPaths(module, '--list-submodules');
  print(listRecipes(module, request.list, painter(request.config.color, STDOUT)));
}

export async function list(request: Request): Promise<void> {
  const path = pathOf(request);
  printList(requireModule(await load(request), path), request);
}

export async function summary(request: Request): Promise<void> {
  const recipes = allPublicRecipes(await load(request), request.list.unsorted);
  print(`${recipes.map(({ path }) => path).join(' ')}\n`);
  if (recipes.length === 0 && !request.config.quiet) log('justfile contains no recipes');
}

export async function groups(request: Request): Promise<void> {
  const { unsorted, listPrefix } = request.list;
  print(
    `Recipe groups:\n${publicGroups(await load(request), unsorted)
      .map((group) => `${listPrefix}${group}\n`)
      .join('')}`,
  );
}

export async function variables(request: Request): Promise<void> {
  print(
    `${publicVariables(await load(request))
      .map(({ name }) => name.text)
      .join(' ')}\n`,
  );
}

/** The recipe at `path`. If that is an alias, its definition is printed first. */
function announceRecipe(root: Module, path: readonly string[]): Recipe {
  const module = requireModule(root, path.slice(0, -1), path);
  const name = path.at(-1)!;
  const recipe = recipeOf(module, name);
  if (!recipe) throw missingRecipe(module, name, name);
  if (module.aliases.has(name)) print(`alias ${name} := ${recipe.path}\n`);
  return recipe;
}

export async function show(request: Request): Promise<void> {
  const path = pathOf(request);
  const root = await load(request);
  if (path.length === 0) throw new JrError('`--show` needs the name of a recipe');
  const recipe = announceRecipe(root, path);
  print(
    `${formatItem({ ...recipe.node, docComment: recipe.node.docComment || undefined, attributes: resolvedAttributes(recipe) }, request.flags.value('indentation') ?? DEFAULT_INDENTATION, painter(request.config.color, STDOUT))}\n`,
  );
}

export async function usage(request: Request): Promise<void> {
  const path = pathOf(request);
  const root = await load(request);
  const paint = painter(request.config.color, STDOUT);
  const separator = request.words.join().includes(':') ? '::' : ' ';
  const module = findModule(root, path);
  if (!module) return print(recipeUsage(path.join(separator), announceRecipe(root, path), paint));
  const recipes = publicRecipes(module, request.list.unsorted);
  if (recipes.length > 0) print(moduleUsage(recipes, ({ name }) => [...path, name].join(' '), paint));
  else if (!request.config.quiet) log('module contains no recipes');
}
