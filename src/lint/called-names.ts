// Follows the words of a nested call through modules and recipes, as far as their meaning is certain.
import type { EachValues } from '../model/each.js';
import { type FirstWord, meaningOfFirstWord } from '../model/first-word.js';
import type { Module, Recipe } from '../model/justfile.js';
import { recipeOf, submoduleOf } from '../model/lookup.js';
import { hasEach, isOption, isVariadic } from '../model/queries.js';
import { isName } from '../syntax/token.js';
import { orUndefined } from '../system/os-error.js';
import type { Argument, NestedCall } from './nested-call.js';
import type { LintedModule } from './project.js';
import { literalOf } from './shell/tree.js';
import type { Subject } from './subject.js';

/** One name in a word such as `api::build`. */
export interface CalledName {
  readonly word: Argument;
  readonly names: readonly string[];
  /** Which of the `names` it is. */
  readonly index: number;
  /** Where it is looked up. */
  readonly module: LintedModule;
  readonly meaning: 'module' | 'recipe' | 'unknown';
  readonly recipe: Recipe | undefined;
  /** All the words after it. */
  readonly rest: readonly Argument[];
}

function namesRecipe(word: string, root: Module): boolean {
  const name = word.split('::')[0]!;
  return (submoduleOf(root, name) ?? recipeOf(root, name)) !== undefined;
}

/** What the word means after the name of a recipe with `jr:each`. A word whose text is unknown counts as a value. */
export function firstWordIn(
  word: string | undefined,
  values: EachValues | undefined,
  root: Module,
): FirstWord | undefined {
  return word === undefined ? 'value' : orUndefined(() => meaningOfFirstWord(word, values, namesRecipe(word, root)));
}

/** How many of the `words` after its name a recipe takes, if that is certain. A word whose text is unknown is undefined. */
export function wordsTakenBy(
  recipe: Recipe,
  words: readonly (string | undefined)[],
  values: EachValues | undefined,
  root: Module,
): number | undefined {
  const { parameters } = recipe;
  const first = hasEach(recipe) ? firstWordIn(words[0], values, root) : 'value';
  if (first === 'next recipe') return 0;
  if (!first || parameters.some((parameter) => isOption(parameter) || isVariadic(parameter))) return undefined;
  if (first === 'later argument') return parameters.length - 1;
  const isFurtherValue = (word: string | undefined): boolean =>
    word !== undefined && !namesRecipe(word, root) && orUndefined(() => values?.named(word)) !== undefined;
  let taken = parameters.length;
  while (isFurtherValue(words[taken])) taken++;
  return taken;
}

/** An expansion may become any number of words, unless it is in quotes. */
export function isOneWord(word: Argument): boolean {
  return literalOf(word) !== undefined || /^(?:"[^"@]*"|'[^']*')$/.test(word.text);
}

export function calledNames({ target, words }: NestedCall, { modules, valuesOf }: Subject): CalledName[] {
  const called: CalledName[] = [];
  let module = target;
  for (let next = 0; next < words.length; next++) {
    const word = words[next]!;
    const names = literalOf(word)?.split('::');
    if (!names?.every(isName)) break;
    const rest = words.slice(next + 1);
    for (const [index, name] of names.entries()) {
      const submodule = submoduleOf(module.model, name);
      const recipe = submodule ? undefined : recipeOf(module.model, name);
      const meaning = submodule ? 'module' : recipe ? 'recipe' : 'unknown';
      called.push({ word, names, index, module, meaning, recipe, rest });
      if (submodule) {
        module = modules.find(({ model }) => model.ast === submodule.ast)!;
        continue;
      }
      const taken = recipe && wordsTakenBy(recipe, rest.map(literalOf), valuesOf(recipe), target.model);
      if (taken === undefined || !rest.slice(0, taken).every(isOneWord)) return called;
      next += taken;
      module = target;
      break;
    }
  }
  return called;
}
