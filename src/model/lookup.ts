// Finds what a name from the command line refers to, or says why it refers to nothing.
import { JrError } from '../diagnostics/error.js';
import { series, ticked } from '../diagnostics/phrases.js';
import { didYouMean, nearest } from '../diagnostics/suggest.js';
import { HOST } from '../system/platform.js';
import { invokedAs } from '../system/runtime.js';
import type { Module, Recipe } from './justfile.js';
import { allPublicRecipes, publicRecipes } from './queries.js';

export function submoduleOf(module: Module, name: string): Module | undefined {
  return module.modules.get(name) ?? module.moduleAliases.get(name);
}

export function recipeOf(module: Module, name: string): Recipe | undefined {
  return module.recipes.get(name) ?? module.aliases.get(name)?.target;
}

export function findModule(root: Module, path: readonly string[]): Module | undefined {
  return path.reduce<Module | undefined>((module, name) => module && submoduleOf(module, name), root);
}

/** `typed` is what an error quotes. */
export function requireModule(root: Module, path: readonly string[], typed: readonly string[] = path): Module {
  return path.reduce((module, name) => {
    const submodule = submoduleOf(module, name);
    if (!submodule) throw missingModule(module, name, typed.join('::'));
    return submodule;
  }, root);
}

function absentModule(parent: Module, name: string): JrError | undefined {
  if (!parent.absentModules.has(name)) return undefined;
  return new JrError(`the optional module \`${[...parent.path, name].join('::')}\` has no source file`, {
    kind: 'absent-module',
  });
}

function disabledItem(parent: Module, name: string, typed: string): JrError | undefined {
  const disabled = parent.disabled.get(name);
  if (!disabled) return undefined;
  const { kind, absentModules } = disabled;
  const needs =
    absentModules.length === 1
      ? `module ${ticked(absentModules, 'and')}, which has`
      : `modules ${ticked(absentModules, 'and')}, which have`;
  return new JrError(`${kind} \`${typed}\` needs the optional ${needs} no source file`);
}

/** `typed` is the path as the user wrote it. */
export function missingModule(parent: Module, name: string, typed: string): JrError {
  const help = didYouMean(name, [...parent.modules.keys(), ...parent.moduleAliases.keys()]);
  return (
    absentModule(parent, name) ??
    new JrError(`justfile does not contain submodule \`${typed}\``, { kind: 'unknown-recipe', help })
  );
}

export function missingRecipe(parent: Module, name: string, typed: string): JrError {
  return (
    disabledItem(parent, name, typed) ?? absentModule(parent, name) ?? unknownRecipe(typed, recipeHelp(parent, name))
  );
}

export function unknownRecipe(typed: string, help: readonly string[] = []): JrError {
  return new JrError(`justfile does not contain recipe \`${typed}\``, { kind: 'unknown-recipe', help });
}

function recipeHelp(parent: Module, name: string): string[] {
  const help: string[] = [];
  const platforms = parent.foreignRecipes.get(name);
  if (platforms) help.push(`\`${name}\` is only defined for ${series(platforms, 'and')}, and this is ${HOST}`);

  const aliases = [...parent.aliases.values()].filter((alias) => !alias.isPrivate);
  const near = nearest(
    name,
    [...publicRecipes(parent, false), ...aliases].map((item) => item.name),
  );
  const target = near === undefined ? undefined : parent.aliases.get(near)?.target;
  if (near !== undefined) help.push(`did you mean \`${near}\`${target ? `, an alias for \`${target.name}\`` : ''}?`);

  const namesakes = allPublicRecipes(parent, false).filter((recipe) => recipe.name === name);
  if (namesakes.length > 0)
    help.push(
      `a module has a recipe of that name: ${ticked(
        namesakes.slice(0, 5).map((recipe) => recipe.path),
        'or',
      )}`,
    );
  if (name.startsWith('-')) help.push(`${invokedAs()}'s own flags go before the first recipe`);
  else if (/^[\w:-]+=/.test(name)) help.push('variables are set before the first recipe');
  return help;
}
