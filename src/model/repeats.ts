// A file that several `mod` lines lead to is compiled once. Each further path to the file gets a repeat, whose recipes
// and submodules are made on first use, since a few dozen files can have millions of paths.
import type { Alias, Disabled, Module, Recipe } from './justfile.js';

/** What a module has from the `mod` line that leads to it. */
export type Placement = Pick<Module, 'path' | 'parent' | 'declaredAt' | 'doc' | 'groups' | 'isPrivate'>;

export function recipePath(modulePath: readonly string[], name: string): string {
  return modulePath.length === 0 ? name : `${modulePath.join('::')}::${name}`;
}

function mapValues<T, U>(map: ReadonlyMap<string, T>, change: (value: T, name: string) => U): Map<string, U> {
  return new Map(Array.from(map, ([name, value]) => [name, change(value, name)]));
}

/** `module` lies at or below the original of `repeat`. Returns the module at the same place below `repeat`. */
function moduleIn(repeat: Module, module: Module): Module {
  return module.path.slice(repeat.original.path.length).reduce((parent, name) => parent.modules.get(name)!, repeat);
}

function recipeIn(repeat: Module, { module, name }: Recipe): Recipe {
  return moduleIn(repeat, module).recipes.get(name)!;
}

function repeatRecipe(recipe: Recipe, module: Module): Recipe {
  let dependencies: Recipe['dependencies'] | undefined;
  let extensions: Recipe['extensions'] | undefined;
  return {
    ...recipe,
    module,
    path: recipePath(module.path, recipe.name),
    get dependencies() {
      return (dependencies ??= recipe.dependencies.map((each) => ({ ...each, recipe: recipeIn(module, each.recipe) })));
    },
    get extensions() {
      const { cleanUps } = recipe.extensions;
      return (extensions ??= { ...recipe.extensions, cleanUps: cleanUps.map((each) => recipeIn(module, each)) });
    },
  };
}

function repeatSubmodule(submodule: Module, name: string, parent: Module): Module {
  const { original, declaredAt, doc, groups, isPrivate } = submodule;
  return repeatOf(original, { path: [...parent.path, name], parent, declaredAt, doc, groups, isPrivate });
}

function repeatDisabled({ kind, absentModules }: Disabled, { path, original }: Module): Disabled {
  const moved = (name: string): string => [...path, ...name.split('::').slice(original.path.length)].join('::');
  return { kind, absentModules: absentModules.map(moved) };
}

export function repeatOf(original: Module, placement: Placement): Module {
  let recipes: Map<string, Recipe> | undefined;
  let modules: Map<string, Module> | undefined;
  let aliases: Map<string, Alias> | undefined;
  const repeat: Module = {
    ...original,
    ...placement,
    get recipes() {
      return (recipes ??= mapValues(original.recipes, (recipe) => repeatRecipe(recipe, repeat)));
    },
    get modules() {
      return (modules ??= mapValues(original.modules, (submodule, name) => repeatSubmodule(submodule, name, repeat)));
    },
    get aliases() {
      return (aliases ??= mapValues(original.aliases, (each) => ({ ...each, target: recipeIn(repeat, each.target) })));
    },
    get moduleAliases() {
      return mapValues(original.moduleAliases, (module) => moduleIn(repeat, module));
    },
    get defaultRecipe() {
      return original.defaultRecipe && recipeIn(repeat, original.defaultRecipe);
    },
    get disabled() {
      return mapValues(original.disabled, (disabled) => repeatDisabled(disabled, repeat));
    },
  };
  return repeat;
}

/** Returns the same object for every path to the recipe. */
export function originalOf({ module, name }: Recipe): Recipe {
  return module.original.recipes.get(name)!;
}
