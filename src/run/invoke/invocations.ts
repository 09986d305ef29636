import { JrError } from '../../diagnostics/error.js';
import { count } from '../../diagnostics/phrases.js';
import type { TextReader } from '../../load/each.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { findModule, missingModule, missingRecipe, recipeOf, submoduleOf, unknownRecipe } from '../../model/lookup.js';
import { hasEach, requiredCountBesideEach } from '../../model/queries.js';
import { isName } from '../../syntax/token.js';
import { orUndefined } from '../../system/os-error.js';
import { bindArguments, type Invocation } from './arguments.js';
import type { CommandLine } from './each.js';
import { checkValue } from './parameters.js';
import { noteSecretArguments } from './secrets.js';

function defaultRecipe(module: Module): Recipe {
  const recipe = module.defaultRecipe;
  if (module.recipes.size === 0) throw new JrError('the justfile has no recipes');
  if (!recipe)
    throw new JrError('the justfile has no default recipe', { help: 'name a recipe, or mark one with `[default]`' });
  const required = requiredCountBesideEach(recipe);
  if (required > 0)
    throw new JrError(
      `recipe \`${recipe.name}\` needs at least ${count(required, 'argument')}, so it cannot be the default recipe`,
    );
  return recipe;
}

/** The names in `a::b`. The last word of the command line may end in `::`, as completion leaves it. */
function splitPath(word: string, isLast: boolean): string[] | undefined {
  const names = (isLast ? word.replace(/::$/, '') : word).split('::');
  return names.every(isName) ? names : undefined;
}

/** Follows `names` through modules to a recipe, and says how many of the names were used. */
function follow(
  root: Module,
  names: readonly string[],
  separator: '::' | ' ',
): { readonly recipe: Recipe; readonly used: number } {
  let module = root;
  for (const [index, name] of names.entries()) {
    const submodule = submoduleOf(module, name);
    if (submodule) {
      module = submodule;
      continue;
    }
    const typed = names.slice(0, index + 1).join(separator);
    const mustBeModule = separator === '::' && index < names.length - 1;
    const recipe = recipeOf(module, name);
    if (!recipe) throw (mustBeModule ? missingModule : missingRecipe)(module, name, typed);
    if (mustBeModule) throw new JrError(`\`${typed}\` is a recipe, not a module`);
    return { recipe, used: index + 1 };
  }
  return { recipe: defaultRecipe(module), used: names.length };
}

/** The recipe that the words from `start` on name, as `a::b` or as `a b`, and the word after its name. */
export function recipeAt(
  root: Module,
  words: readonly string[],
  start: number,
): { readonly recipe: Recipe; readonly next: number } {
  const word = words[start];
  if (!word?.includes(':')) {
    const { recipe, used } = follow(root, words.slice(start), ' ');
    return { recipe, next: start + used };
  }
  const names = splitPath(word, start === words.length - 1);
  if (!names) throw unknownRecipe(word);
  return { recipe: follow(root, names, '::').recipe, next: start + 1 };
}

/** The module that the words name, if they name a module and nothing else. */
export function moduleNamedBy(root: Module, words: readonly string[]): Module | undefined {
  const path = words.length === 1 ? splitPath(words[0]!, true) : words;
  return path && findModule(root, path);
}

/** The position of the word with a `*`, if the words from `start` on are names of modules and then such a word. */
function wildcardPosition(root: Module, words: readonly string[], start: number): number | undefined {
  let module: Module | undefined = root;
  for (let position = start; module && position < words.length; position++) {
    if (words[position]!.includes('*')) return position;
    module = submoduleOf(module, words[position]!);
  }
  return undefined;
}

/** Like `recipeAt`, but the path may have wildcards. Matches are in the order of `--list`, which may be `unsorted`. */
export async function recipesAt(
  root: Module,
  words: readonly string[],
  start: number,
  unsorted: boolean,
): Promise<{ readonly recipes: readonly Recipe[]; readonly next: number; readonly areMatches: boolean }> {
  const wildcard = wildcardPosition(root, words, start);
  if (wildcard === undefined) {
    const { recipe, next } = recipeAt(root, words, start);
    return { recipes: [recipe], next, areMatches: false };
  }
  const { expandWildcards } = await import('../../model/wildcards.js');
  const next = wildcard + 1;
  return { recipes: expandWildcards(root, words.slice(start, next), unsorted), next, areMatches: true };
}

/**
 * The arguments are checked here as well as when the recipe runs, so that a bad argument stops the run before anything
 * has happened.
 */
async function checkArguments(invocation: Invocation): Promise<void> {
  const { recipe, args, switched } = invocation;
  if (recipe.extensions.secrets.length > 0) noteSecretArguments(invocation);
  for (const [index, parameter] of recipe.parameters.entries()) {
    const value = args[index]!;
    if (value.length > 0 && !switched?.has(parameter)) await checkValue(recipe, parameter, value);
  }
}

export function commandLineOf(root: Module, words: readonly string[]): CommandLine {
  const namesRecipe = (position: number): boolean =>
    /^[\w:-]*\*[\w*:-]*$/.test(words[position]!) || orUndefined(() => recipeAt(root, words, position)) !== undefined;
  return { root, words, namesRecipe };
}

/** The invocations that one recipe's words stand for, and the position of the first word that is not among those. */
interface Bound {
  readonly recipe: Recipe;
  readonly invocations: readonly Invocation[];
  readonly next: number;
}

async function bind(
  recipe: Recipe,
  root: Module,
  words: readonly string[],
  start: number,
  reader: TextReader | undefined,
): Promise<Bound> {
  if (!hasEach(recipe)) {
    const { invocation, next } = bindArguments(recipe, words, start);
    return { recipe, invocations: [invocation], next };
  }
  const values = await (await import('../../load/each.js')).finderFor(reader).valuesOf(recipe);
  const { bindValues } = await import('./each.js');
  return { recipe, ...bindValues(recipe, values, commandLineOf(root, words), start) };
}

/** All the matches of a wildcard must take the same number of words, so that it is clear where the next recipe's name is. */
function checkSameRoom(matches: readonly Bound[], words: readonly string[], start: number): void {
  const byRoom = matches.toSorted((a, b) => a.next - b.next);
  const [fewest, most] = [byRoom[0]!, byRoom.at(-1)!];
  if (fewest.next === most.next) return;
  const [taker, refuser] = [most.recipe.path, fewest.recipe.path];
  throw new JrError(`recipe \`${taker}\` takes the argument \`${words[fewest.next]}\`, but \`${refuser}\` does not`, {
    help: `every match of \`${words[start - 1]}\` gets the same arguments`,
  });
}

/**
 * Reads the recipes and arguments of a command line. With no words, that is the default recipe. `reader` reads the
 * manifests that `jr:each` needs.
 */
export async function parseInvocations(
  root: Module,
  words: readonly string[],
  unsorted: boolean = false,
  reader?: TextReader,
): Promise<Invocation[]> {
  const invocations: Invocation[] = [];
  let position = 0;
  do {
    const named = await recipesAt(root, words, position, unsorted);
    const matches: Bound[] = [];
    for (const recipe of named.recipes) matches.push(await bind(recipe, root, words, named.next, reader));
    checkSameRoom(matches, words, named.next);
    for (const invocation of matches.flatMap((match) => match.invocations)) {
      await checkArguments(invocation);
      invocations.push({ ...invocation, isMatch: named.areMatches });
    }
    position = matches[0]!.next;
  } while (position < words.length);
  return invocations;
}
