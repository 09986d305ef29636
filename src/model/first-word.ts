// What the words mean where a recipe with `jr:each` expects its values. A run, completion and the linter all ask here.
import { nearest } from '../diagnostics/suggest.js';
import { printable } from '../diagnostics/text.js';
import { ALL_VALUES, type EachValues, firstFew } from './each.js';
import type { EachValue, Module } from './justfile.js';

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

/**
 * The values that follow a recipe's arguments from `start` on, as a shell makes them of `jr html docs/*.md`. Where just
 * would run a recipe for such a word, jr does too. This throws if a word is the name of several packages.
 */
export function furtherValues(
  words: readonly (string | undefined)[],
  start: number,
  values: EachValues,
  namesRecipe: (position: number) => boolean,
): EachValue[] {
  const found: EachValue[] = [];
  for (let next = start; words[next] !== undefined && !namesRecipe(next); next++) {
    const value = values.named(words[next]!);
    if (!value) break;
    found.push(value);
  }
  return found;
}

/** People leave out a package's scope or a file's directory, or name a path from where they stand: `fromHere`. */
export function unknownValueHelp(word: string, values: EachValues, root: Module, fromHere: string = word): string {
  const lastName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
  const spellings = new Map<string, string>();
  for (const { text, name = text } of values.all.toReversed())
    spellings.set(lastName(name), name).set(lastName(text), text).set(name, name).set(text, text);
  const found =
    spellings.get(fromHere) === fromHere ? fromHere : nearest(word, [...spellings.keys(), ...root.recipes.keys()]);
  if (found !== undefined) return `did you mean \`${printable(spellings.get(found) ?? found)}\`?`;
  const texts = values.all.map(({ text }) => text);
  return `its values are ${firstFew(texts, 5)}`;
}
