// Reads the words after the name of a recipe with `jr:each`, and gives one invocation for each value that they ask for.
import { resolve } from 'node:path';
import { JrError } from '../../diagnostics/error.js';
import { nearest } from '../../diagnostics/suggest.js';
import { printable } from '../../diagnostics/text.js';
import { lastName } from '../../fileset/paths.js';
import { ALL_VALUES, type EachValues, firstFew } from '../../model/each.js';
import type { EachValue, Module, Recipe } from '../../model/justfile.js';
import { isPositional } from '../../model/queries.js';
import { pathFrom } from '../../system/files/relative.js';
import { invokedAs } from '../../system/runtime.js';
import { bindArguments, type FirstWord, type Invocation } from './arguments.js';

export interface CommandLine {
  readonly root: Module;
  readonly words: readonly string[];
  /** Whether the words from this position on start with the name of a recipe. */
  namesRecipe(position: number): boolean;
}

/** People leave out a package's scope or a file's directory, or name a path from where they stand. */
function suggestionFor(word: string, { module }: Recipe, values: EachValues, root: Module): string | undefined {
  const spellings = new Map<string, string>();
  for (const { text, name = text } of values.all.toReversed())
    spellings.set(lastName(name), name).set(lastName(text), text).set(name, name).set(text, text);
  const fromHere = pathFrom(module.directory, resolve(word));
  if (spellings.get(fromHere) === fromHere) return fromHere;
  const found = nearest(word, [...spellings.keys(), ...root.recipes.keys()]);
  return found && (spellings.get(found) ?? found);
}

function unknownValue(word: string, recipe: Recipe, values: EachValues, root: Module): JrError {
  const suggestion = suggestionFor(word, recipe, values, root);
  const texts = values.all.map(({ text }) => text);
  const forAll = `\`${invokedAs()} ${recipe.path} '*'${recipe.parameters.filter(isPositional).length > 1 ? ` ${printable(word)}` : ''}\``;
  return new JrError(`recipe \`${recipe.path}\` has no value \`${printable(word)}\``, {
    help: [
      suggestion === undefined ? `its values are ${firstFew(texts, 5)}` : `did you mean \`${printable(suggestion)}\`?`,
      `${forAll} runs it for every value`,
    ],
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
    if (word === ALL_VALUES || values.named(word)) return 'value';
    if (word.startsWith('-')) return 'later argument';
    if (namesRecipe(position)) return 'next recipe';
    throw unknownValue(word, recipe, values, root);
  };
  const { invocation, next: end } = bindArguments(recipe, words, start, readFirstWord);
  const first = invocation.args[0]![0]!;
  const chosen: EachValue[] = first === ALL_VALUES ? [...values.all] : [values.named(first)!];
  // A shell turns `jr html docs/*.md` into several values. Where just would run a recipe for such a word, jr does too.
  let next = end;
  for (; first !== ALL_VALUES && next < words.length && !namesRecipe(next); next++) {
    const value = values.named(words[next]!);
    if (!value) break;
    chosen.push(value);
  }
  const invocations = chosen.map((value) => ({ ...invocation, args: invocation.args.with(0, [value.text]), value }));
  return { invocations, next };
}
