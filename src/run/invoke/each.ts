// Reads the words after the name of a recipe with `jr:each`, and gives one invocation for each value that they ask for.
import { resolve } from 'node:path';
import { JrError } from '../../diagnostics/error.js';
import { printable } from '../../diagnostics/text.js';
import { ALL_VALUES, type EachValues } from '../../model/each.js';
import { type FirstWord, furtherValues, meaningOfFirstWord, unknownValueHelp } from '../../model/first-word.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { isPositional } from '../../model/queries.js';
import { pathFrom } from '../../system/files/relative.js';
import { invokedAs } from '../../system/runtime.js';
import { bindArguments, type Invocation } from './arguments.js';

export interface CommandLine {
  readonly root: Module;
  readonly words: readonly string[];
  /** Whether the words from this position on start with the name of a recipe. */
  namesRecipe(position: number): boolean;
}

function unknownValue(word: string, recipe: Recipe, values: EachValues, root: Module): JrError {
  const fromHere = pathFrom(recipe.module.directory, resolve(word));
  const forAll = `\`${invokedAs()} ${recipe.path} '*'${recipe.parameters.filter(isPositional).length > 1 ? ` ${printable(word)}` : ''}\``;
  return new JrError(`recipe \`${recipe.path}\` has no value \`${printable(word)}\``, {
    help: [unknownValueHelp(word, values, root, fromHere), `${forAll} runs it for every value`],
  });
}

/** `start` is the position of the word after the recipe's name. `next` is that of the first word that is not used. */
export function bindValues(
  recipe: Recipe,
  values: EachValues,
  { root, words, namesRecipe }: CommandLine,
  start: number,
): { readonly invocations: Invocation[]; readonly next: number } {
  const readFirstWord = (position: number): FirstWord => {
    const word = words[position]!;
    const meaning = meaningOfFirstWord(word, values, namesRecipe(position));
    if (!meaning) throw unknownValue(word, recipe, values, root);
    return meaning;
  };
  const { invocation, next: end } = bindArguments(recipe, words, start, readFirstWord);
  const first = invocation.args[0]![0]!;
  const further = first === ALL_VALUES ? [] : furtherValues(words, end, values, namesRecipe);
  const chosen = first === ALL_VALUES ? values.all : [values.named(first)!, ...further];
  const invocations = chosen.map((value) => ({ ...invocation, args: invocation.args.with(0, [value.text]), value }));
  return { invocations, next: end + further.length };
}
