// Follows the words of a nested call through modules and recipes, as far as their meaning is certain.
import type { Recipe } from '../model/justfile.js';
import { recipeOf, submoduleOf } from '../model/lookup.js';
import { isOption, isVariadic } from '../model/queries.js';
import { isName } from '../syntax/token.js';
import type { Argument, NestedCall } from './nested-call.js';
import type { LintedModule } from './project.js';
import { literalOf } from './shell/tree.js';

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

/** How many words a recipe takes after its name, if that does not depend on them. */
export function wordsTakenBy({ parameters }: Recipe): number | undefined {
  return parameters.some((parameter) => isOption(parameter) || isVariadic(parameter)) ? undefined : parameters.length;
}

/** An expansion may become any number of words, unless it is in quotes. */
export function isOneWord(word: Argument): boolean {
  return literalOf(word) !== undefined || /^(?:"[^"@]*"|'[^']*')$/.test(word.text);
}

export function calledNames({ target, words }: NestedCall, modules: readonly LintedModule[]): CalledName[] {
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
      const taken = recipe && wordsTakenBy(recipe);
      if (taken === undefined || !rest.slice(0, taken).every(isOneWord)) return called;
      next += taken;
      module = target;
      break;
    }
  }
  return called;
}
