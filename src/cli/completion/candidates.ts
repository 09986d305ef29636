// What fits at the cursor, for the scripts that `--completions` prints.
import { lines } from '../../diagnostics/text.js';
import { knownValuesOf } from '../../load/known-values.js';
import { choicesOf } from '../../model/choices.js';
import { ALL_VALUES, type EachValues } from '../../model/each.js';
import { meaningOfFirstWord } from '../../model/first-word.js';
import type { Module, Parameter, Recipe } from '../../model/justfile.js';
import { findModule } from '../../model/lookup.js';
import {
  hasEach,
  isOption,
  isPositional,
  isVariadic,
  requiredCountBesideEach,
  takesArgument,
} from '../../model/queries.js';
import type { CommandLine } from '../../run/invoke/each.js';
import { commandLineOf, recipeAt } from '../../run/invoke/invocations.js';
import { orUndefined } from '../../system/os-error.js';
import { type Flags, parsePartialFlags } from '../flags.js';
import { OPTION_NAMES, OPTIONS } from '../option-table.js';
import { type Request, requestOf } from '../request.js';
import { filterCandidates, valueCandidates } from './each.js';
import { type Candidate, isOffered, justfileOf, namesIn, prefixAll } from './names.js';

export interface Offer {
  readonly candidates: readonly Candidate[];
  /** Which paths the shell should offer as well. */
  readonly paths: 'files' | 'directories' | 'none';
}

const NOTHING: Offer = { candidates: [], paths: 'none' };
const FILES: Offer = { candidates: [], paths: 'files' };

function offering(candidates: readonly Candidate[]): Offer {
  return { candidates, paths: 'none' };
}

function flagCandidates(): Candidate[] {
  return OPTION_NAMES.filter((name) => !OPTIONS[name].hidden).flatMap((name) => {
    const { short, help: description } = OPTIONS[name];
    return [{ word: `--${name}`, description }, ...(short ? [{ word: `-${short}`, description }] : [])];
  });
}

function optionsOf({ parameters }: Recipe): Candidate[] {
  return parameters.flatMap(({ long, short, help }) =>
    [long && `--${long}`, short && `-${short}`].flatMap((word) =>
      word ? [{ word, description: lines(help ?? '')[0] }] : [],
    ),
  );
}

function valuesOf(parameter: Parameter): Offer {
  const { values, isComplete } = choicesOf(parameter);
  return { candidates: values.map((word) => ({ word, isValue: true })), paths: isComplete ? 'none' : 'files' };
}

/** The option, or the last letter in a cluster such as `-vo`, if the next word is its value. */
function optionAwaitingValue({ parameters }: Recipe, word: string): Parameter | undefined {
  if (word.includes('=')) return undefined;
  const option = parameters.find(({ long, short }) =>
    word.startsWith('--') ? word.slice(2) === long : short !== undefined && word.endsWith(short),
  );
  return option && takesArgument(option) ? option : undefined;
}

/** The words before the cursor, and the start of the word at the cursor. */
interface TypedLine extends CommandLine {
  readonly current: string;
  readonly flags: Flags;
}

/** The values of `jr:each`, and the recipes if one may come next. */
function valuesAndRecipes(values: EachValues | undefined, mayEnd: boolean, { root, flags }: TypedLine): Offer {
  return offering([...valueCandidates(values?.all ?? []), ...(mayEnd ? namesIn(root, 'recipe', flags) : [])]);
}

/** Skips the recipe's arguments. Returns where the next recipe starts, or if the line ends among them, what fits there. */
function skipArguments(recipe: Recipe, values: EachValues | undefined, line: TypedLine, start: number): number | Offer {
  const { words, current, namesRecipe } = line;
  const positionals = recipe.parameters.filter(isPositional);
  const expectsValue = (): boolean => hasEach(recipe) && positionals[0] === recipe.parameters[0];
  // After a value and the other arguments, a command line may name further values.
  let takesMoreValues = false;
  let readsOptions = recipe.parameters.some(isOption);
  for (let at = start; at < words.length; at++) {
    const word = words[at]!;
    if (readsOptions && word === '--') readsOptions = false;
    else if (readsOptions && word.startsWith('-') && word !== '-') {
      const option = optionAwaitingValue(recipe, word);
      if (option && ++at === words.length) return valuesOf(option);
    } else if (expectsValue()) {
      const meaning = meaningOfFirstWord(word, values, namesRecipe(at));
      if (meaning === 'next recipe') return at;
      takesMoreValues = meaning === 'value' && word !== ALL_VALUES;
      positionals.shift();
      // The word is read again, for the next parameter.
      if (meaning === 'later argument') at--;
    } else if (positionals.length === 0) {
      if (!takesMoreValues || namesRecipe(at) || !values?.named(word)) return at;
    } else if (!isVariadic(positionals[0]!)) positionals.shift();
  }
  if (readsOptions && current.startsWith('-')) {
    const attached = /^-[^=]+(?==)/.exec(current)?.[0];
    const option = attached === undefined ? undefined : optionAwaitingValue(recipe, attached);
    return option ? prefixed(`${attached}=`, valuesOf(option)) : offering(optionsOf(recipe));
  }
  if (expectsValue()) return valuesAndRecipes(values, requiredCountBesideEach(recipe) === 0, line);
  if (positionals[0]) return valuesOf(positionals[0]);
  return takesMoreValues ? valuesAndRecipes(values, true, line) : words.length;
}

async function recipeWords(root: Module, { words, flags }: Request, current: string): Promise<Offer> {
  const line: TypedLine = { ...commandLineOf(root, words), current, flags };
  for (let position = 0; ;) {
    const module = findModule(root, words.slice(position));
    if (module) {
      const variables =
        words.length === 0 ? namesIn(root, 'variable', flags).map(({ word }) => ({ word: `${word}=` })) : [];
      return offering([...namesIn(module, 'recipe', flags), ...variables]);
    }
    const named = orUndefined(() => recipeAt(root, words, position));
    if (!named) return NOTHING;
    const values = (await knownValuesOf([named.recipe]))(named.recipe);
    const next = skipArguments(named.recipe, values, line, named.next);
    if (typeof next !== 'number') return next;
    position = next;
  }
}

function prefixed(prefix: string, { candidates, paths }: Offer): Offer {
  return { candidates: prefixAll(prefix, candidates), paths };
}

async function flagValue(flags: Flags, { name, count }: NonNullable<Flags['open']>, current: string): Promise<Offer> {
  const { choices, suggests = [], completes, command } = OPTIONS[name];
  if (choices) return offering(choices.map((word) => ({ word })));
  if (completes === 'file' || completes === 'directory')
    return { candidates: suggests.map((word) => ({ word })), paths: completes === 'file' ? 'files' : 'directories' };
  if (!completes || (name === 'set' && count > 0)) return NOTHING;
  const request = requestOf(flags);
  const root = await justfileOf(request);
  if (root && completes === 'filter')
    return prefixed(current.startsWith('!') ? '!' : '', offering(await filterCandidates(root)));
  const module = root && findModule(root, command ? request.words : []);
  return module ? offering(namesIn(module, completes, flags)) : NOTHING;
}

async function unfiltered(before: readonly string[], current: string): Promise<Offer> {
  const flags = parsePartialFlags(before, process.env);
  const readsFlags =
    flags.words.length === 0 && before.at(-1) !== '--' && !(flags.open && OPTIONS[flags.open.name].dashedValues);
  const attached = readsFlags ? /^--[\w-]+=/.exec(current)?.[0] : undefined;
  if (attached)
    return prefixed(attached, await unfiltered([...before, attached.slice(0, -1)], current.slice(attached.length)));
  if (readsFlags && current.startsWith('-')) return offering(flagCandidates());
  if (flags.open) return flagValue(flags, flags.open, current);

  const request = requestOf(flags);
  const isFirst = request.words.length === 0 && request.search.searchDirectory === undefined;
  if (isFirst && current.includes('=')) return FILES;
  const directory = isFirst ? current.slice(0, current.lastIndexOf('/') + 1) : '';
  if (directory !== '')
    return { ...prefixed(directory, await unfiltered([...before, directory], '')), paths: 'directories' };
  const root = await justfileOf(request);
  if (!root || (request.command && request.command !== 'evaluate')) return NOTHING;
  return request.command ? offering(namesIn(root, 'variable', flags)) : recipeWords(root, request, current);
}

/** What may follow `before`, the words after the program's name, and starts with `current`. */
export async function offerFor(before: readonly string[], current: string): Promise<Offer> {
  const { candidates, paths } = await unfiltered(before, current).catch(() => NOTHING);
  return { candidates: candidates.filter((candidate) => isOffered(candidate, current)), paths };
}
