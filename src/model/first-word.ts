// What a word means where a recipe with `jr:each` expects its value. A run, completion and the linter all ask here.
import { ALL_VALUES, type EachValues } from './each.js';

/** The word is one value or all of them, an argument for a later parameter, or the name of the next recipe. */
export type FirstWord = 'value' | 'later argument' | 'next recipe';

/** Returns undefined if the word means nothing, and throws if it is the name of several packages. */
export function meaningOfFirstWord(
  word: string,
  values: EachValues | undefined,
  namesRecipe: boolean,
): FirstWord | undefined {
  if (word === ALL_VALUES || values?.named(word)) return 'value';
  if (word.startsWith('-')) return 'later argument';
  return namesRecipe ? 'next recipe' : undefined;
}
