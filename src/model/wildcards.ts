// Paths such as `**::test` and `lint-*`, which stand for several recipes.
import { JrError } from '../diagnostics/error.js';
import type { Module, Recipe } from './justfile.js';
import { submoduleOf } from './lookup.js';
import { shortestFrom, shortestIn } from './module-tree.js';
import { publicGroups, publicModules, publicRecipes } from './queries.js';
import { originalOf } from './repeats.js';

/** Each piece between stars is matched at its first place, so the match never has to go back. */
export function matchesName(pattern: string, name: string): boolean {
  const [first = '', ...pieces] = pattern.split('*');
  const last = pieces.pop();
  if (last === undefined) return name === pattern;
  if (!name.startsWith(first)) return false;
  let position = first.length;
  for (const piece of pieces) {
    const found = name.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return name.slice(position).endsWith(last);
}

function publicSubmodules(module: Module): Module[] {
  return publicModules(module, false);
}

/** A name without a star may be an alias or a private module. A star matches neither. */
function matchingModules(parent: Module, pattern: string): Module[] {
  if (pattern.includes('*')) return publicSubmodules(parent).filter(({ path }) => matchesName(pattern, path.at(-1)!));
  const named = submoduleOf(parent, pattern);
  return named ? [named] : [];
}

function matchingRecipes(module: Module, pattern: string): Recipe[] {
  if (pattern === '**') return [];
  const alias = module.aliases.get(pattern);
  if (alias) return alias.isPrivate ? [] : [alias.target];
  return [...module.recipes.values()].filter(({ name }) => matchesName(pattern, name));
}

/** The public recipes in the order of `--list --list-submodules`, and then the public recipes of private modules. */
function inListOrder(module: Module, unsorted: boolean, isListed: (module: Module) => boolean): Recipe[] {
  const recipes = publicRecipes(module, unsorted);
  const submodules = publicModules(module, unsorted);
  const listed = new Set<Recipe | Module>();
  for (const group of [undefined, ...publicGroups(module, unsorted)]) {
    for (const entry of [...recipes, ...submodules]) {
      const isInGroup = group === undefined ? entry.groups.length === 0 : entry.groups.includes(group);
      if (isInGroup) listed.add(entry);
    }
  }
  for (const submodule of module.modules.values()) listed.add(submodule);
  return [...listed].flatMap((entry) => {
    if (!('recipes' in entry)) return [entry];
    return isListed(entry) ? inListOrder(entry, unsorted, isListed) : [];
  });
}

function noMatch(words: readonly string[], hasPrivateMatches: boolean): JrError {
  const pattern = words.at(-1)!;
  const help: string[] = [];
  if (hasPrivateMatches) help.push('a pattern leaves out private recipes');
  if (pattern.split('::').at(-1) === '**')
    help.push(`\`**\` matches only modules; write \`${pattern}::*\` for their recipes`);
  return new JrError(`no recipe matches \`${words.join(' ')}\``, { kind: 'unknown-recipe', help });
}

/** The public recipes that `words` match, each once. All but the last word are names of modules. */
export function expandWildcards(root: Module, words: readonly string[], unsorted: boolean): Recipe[] {
  const patterns = words.flatMap((word) => word.split('::'));
  const recipePattern = patterns.pop()!;
  let modules = [root];
  for (const pattern of patterns) {
    const matched = modules.flatMap((module) => matchingModules(module, pattern));
    modules = [...shortestFrom(matched, pattern === '**' ? publicSubmodules : () => []).values()];
  }
  const matched = modules.flatMap((module) => matchingRecipes(module, recipePattern));
  const matches = new Map(matched.map((recipe) => [originalOf(recipe), recipe]));
  const listed = inListOrder(root, unsorted, (module) => shortestIn(root).get(module.original) === module);
  const recipes = listed.flatMap((recipe) => matches.get(originalOf(recipe)) ?? []);
  if (recipes.length === 0) throw noMatch(words, matches.size > 0);
  return recipes;
}
