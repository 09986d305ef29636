// Follows the words of a nested call through modules and recipes, as far as their meaning is certain.
import type { EachValues } from '../model/each.js';
import { type FirstWord, furtherValues, meaningOfFirstWord } from '../model/first-word.js';
import type { Module, Parameter, Recipe } from '../model/justfile.js';
import { recipeOf, submoduleOf } from '../model/lookup.js';
import { hasEach, isOption, isPositional, isVariadic, takesArgument } from '../model/queries.js';
import { isName } from '../syntax/token.js';
import { orUndefined } from '../system/os-error.js';
import type { Argument } from './call-words.js';
import type { NestedCall } from './nested-call.js';
import { type LintedModule, mayDefineRecipe } from './project.js';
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
  /** How many of the `rest` are the recipe's arguments, if that is certain. */
  readonly taken: number | undefined;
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

/** The option that a word such as `--who`, `--who=ada` or `-w` gives. */
function optionIn(word: string, { parameters }: Recipe): Parameter | undefined {
  const [, dashes, name] = /^(--?)([^=]+)/.exec(word) ?? [];
  return name === undefined ? undefined : parameters.find((each) => name === (dashes === '-' ? each.short : each.long));
}

/** Options may follow the last positional argument, so only a further plain word shows where the arguments end. */
function wordsTakenWithOptions(recipe: Recipe, words: readonly (string | undefined)[]): number | undefined {
  let room = recipe.parameters.filter(isPositional).length;
  for (let next = 0; words[next] !== undefined; next++) {
    const word = words[next]!;
    const option = optionIn(word, recipe);
    if (option) next += Number(takesArgument(option) && !word.includes('='));
    else if (word.startsWith('-')) return undefined;
    else if (room-- === 0) return next;
  }
  return undefined;
}

/** How many of the `words` after its name a recipe takes, if that is certain. An unknown word is undefined. */
export function wordsTakenBy(
  recipe: Recipe,
  words: readonly (string | undefined)[],
  values: EachValues | undefined,
  root: Module,
): number | undefined {
  const { parameters } = recipe;
  const first = hasEach(recipe) ? firstWordIn(words[0], values, root) : 'value';
  if (first === 'next recipe') return 0;
  if (!first || parameters.filter(isPositional).some(isVariadic)) return undefined;
  if (parameters.some(isOption)) return hasEach(recipe) ? undefined : wordsTakenWithOptions(recipe, words);
  if (first === 'later argument') return parameters.length - 1;
  if (!values) return parameters.length;
  const isRecipe = (position: number): boolean => namesRecipe(words[position]!, root);
  return orUndefined(() => parameters.length + furtherValues(words, parameters.length, values, isRecipe).length);
}

/** An expansion may become any number of words, unless it is in quotes. */
export function isOneWord(word: Argument): boolean {
  return literalOf(word) !== undefined || /^(?:"[^"@]*"|'[^']*')$/.test(word.text);
}

export function calledNames({ purpose, target, words }: NestedCall, { modules, valuesOf }: Subject): CalledName[] {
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
      const count =
        recipe && purpose === 'run'
          ? wordsTakenBy(recipe, rest.map(literalOf), valuesOf(recipe), target.model)
          : undefined;
      const taken = rest.slice(0, count).every(isOneWord) ? count : undefined;
      called.push({ word, names, index, module, meaning, recipe, rest, taken });
      if (submodule) {
        module = modules.find(({ model }) => model.ast === submodule.ast)!;
        continue;
      }
      if (taken === undefined) return called;
      next += taken;
      module = target;
      break;
    }
  }
  return called;
}

export interface OptionByPosition {
  /** The word that has no positional parameter left for it, and that names no recipe either. */
  readonly word: Argument;
  /** The options that the call does not give, and that the word may be meant for. */
  readonly options: readonly Parameter[];
}

/** Finds `ada` in `just greet ada`, where `greet` has only the option `--who`. */
export function optionByPosition(
  { recipe, rest, taken }: CalledName,
  { target, mayFallBack }: NestedCall,
): OptionByPosition | undefined {
  const word = taken === undefined ? undefined : rest[taken];
  const text = literalOf(word);
  if (!recipe || text === undefined || mayFallBack || mayDefineRecipe(target, text.split('::')[0]!)) return undefined;
  const given = rest.map((each) => optionIn(literalOf(each) ?? '', recipe));
  const left = recipe.parameters.filter((parameter) => isOption(parameter) && !given.includes(parameter));
  const flags = left.filter((option) => !takesArgument(option) && option.long === text);
  const options = flags.length > 0 ? flags : left.filter(takesArgument);
  return options.length > 0 ? { word: word!, options } : undefined;
}
