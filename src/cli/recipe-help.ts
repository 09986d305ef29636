// The help of a recipe: `jr --help RECIPE`, and `jr RECIPE --help` for a command line that cannot be run.
import type { Module, Recipe } from '../model/justfile.js';
import { publicRecipes } from '../model/queries.js';
import { descriptionOf } from '../present/comment.js';
import { moduleUsage, recipeUsage } from '../present/usage.js';
import { bindArguments } from '../run/invoke/arguments.js';
import { moduleNamedBy, recipeAt } from '../run/invoke/invocations.js';
import { orUndefined } from '../system/os-error.js';
import { STDOUT } from '../system/output.js';
import { type Paint, painter } from '../system/style.js';
import type { Request } from './request.js';

function described(typed: string, recipe: Recipe, paint: Paint): string {
  const doc = descriptionOf(recipe);
  return [...doc, ...(doc.length > 0 ? [''] : []), recipeUsage(typed, recipe, paint)].join('\n');
}

/** The help for the last recipe or module that the words name. */
export function helpForLast(root: Module, words: readonly string[], { config, list }: Request): string | undefined {
  const paint = painter(config.color, STDOUT);
  for (let start = 0; start < words.length;) {
    const module = moduleNamedBy(root, words.slice(start));
    if (module) return moduleUsage(publicRecipes(module, list.unsorted), ({ path }) => path, paint);
    const named = orUndefined(() => recipeAt(root, words, start));
    if (!named) return undefined;
    const next = orUndefined(() => bindArguments(named.recipe, words, named.next).next) ?? words.length;
    if (next === words.length) return described(words.slice(start, named.next).join(' '), named.recipe, paint);
    start = next;
  }
  return undefined;
}

/** Undefined unless `--help` or `-h` follows a recipe or module of one of the justfiles. After `--` it is text. */
export function requestedHelp(roots: readonly Module[], request: Request): string | undefined {
  const { words } = request;
  const end = words.findIndex((word) => word === '--help' || word === '-h' || word === '--');
  if (end < 0 || words[end] === '--') return undefined;
  return roots.map((root) => helpForLast(root, words.slice(0, end), request)).find(Boolean);
}
