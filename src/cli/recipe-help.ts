// The help of a recipe: `jr --help RECIPE`, and `jr RECIPE --help` for a command line that cannot be run.
import { type KnownValues, knownValuesOf } from '../load/known-values.js';
import { EachValues } from '../model/each.js';
import type { Module, Recipe } from '../model/justfile.js';
import { hasEach, publicRecipes } from '../model/queries.js';
import { descriptionOf } from '../present/comment.js';
import { moduleUsage, recipeUsage } from '../present/usage.js';
import { bindArguments } from '../run/invoke/arguments.js';
import { bindValues, type CommandLine } from '../run/invoke/each.js';
import { commandLineOf, moduleNamedBy, recipeAt } from '../run/invoke/invocations.js';
import { orUndefined } from '../system/os-error.js';
import { STDOUT } from '../system/output.js';
import { type Paint, painter } from '../system/style.js';
import type { Request } from './request.js';

function described(typed: string, recipe: Recipe, paint: Paint, valuesOf: KnownValues): string {
  const doc = descriptionOf(recipe);
  return [...doc, ...(doc.length > 0 ? [''] : []), recipeUsage(typed, recipe, paint, valuesOf)].join('\n');
}

/** The position of the first word that a run would not give the recipe. Throws if the words do not fit the recipe. */
function endOfArguments(recipe: Recipe, line: CommandLine, start: number, valuesOf: KnownValues): number {
  if (!hasEach(recipe)) return bindArguments(recipe, line.words, start).next;
  return bindValues(recipe, valuesOf(recipe) ?? new EachValues([]), line, start).next;
}

/** The help for the last recipe or module that the words name. */
export async function helpForLast(
  root: Module,
  words: readonly string[],
  { config, list }: Request,
): Promise<string | undefined> {
  const paint = painter(config.color, STDOUT);
  for (let start = 0; start < words.length;) {
    const module = moduleNamedBy(root, words.slice(start));
    if (module) {
      const recipes = publicRecipes(module, list.unsorted);
      return moduleUsage(recipes, ({ path }) => path, paint, await knownValuesOf(recipes));
    }
    const named = orUndefined(() => recipeAt(root, words, start));
    if (!named) return undefined;
    const { recipe } = named;
    const valuesOf = await knownValuesOf([recipe]);
    const next =
      orUndefined(() => endOfArguments(recipe, commandLineOf(root, words), named.next, valuesOf)) ?? words.length;
    if (next === words.length) return described(words.slice(start, named.next).join(' '), recipe, paint, valuesOf);
    start = next;
  }
  return undefined;
}

/** Undefined unless `--help` or `-h` follows a recipe or module of one of the justfiles. After `--` it is text. */
export async function requestedHelp(roots: readonly Module[], request: Request): Promise<string | undefined> {
  const { words } = request;
  const end = words.findIndex((word) => word === '--help' || word === '-h' || word === '--');
  if (end < 0 || words[end] === '--') return undefined;
  return (await Promise.all(roots.map((root) => helpForLast(root, words.slice(0, end), request)))).find(Boolean);
}
