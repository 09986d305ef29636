// `--list --json`: what a script or a coding agent needs to know in order to call each recipe.
import { lineOf } from '../diagnostics/source.js';
import type { KnownValues } from '../load/known-values.js';
import { choicesOf } from '../model/choices.js';
import type { Module, Parameter, Recipe } from '../model/justfile.js';
import { allModules } from '../model/module-tree.js';
import {
  hasEach,
  isInGroups,
  isOption,
  isRequired,
  isVariadic,
  optionLabel,
  publicModules,
  publicRecipes,
  takesArgument,
  type Visibility,
} from '../model/queries.js';
import { recipePath } from '../model/repeats.js';
import { hasAttribute } from '../syntax/attribute-table.js';
import { printExpression } from '../syntax/print-expression.js';
import { pathFrom } from '../system/files/relative.js';
import { remembered } from '../system/remembered.js';

export interface ListedModule {
  readonly module: Module;
  readonly isShown: Visibility;
}

export interface ListOptions {
  readonly groups: readonly string[];
  readonly unsorted: boolean;
  /** The directory from which files are named. */
  readonly directory: string;
  readonly valuesOf: KnownValues;
}

function parameterJson(parameter: Parameter): object {
  const { name, default: value, help, multiple } = parameter;
  const { values, isComplete } = choicesOf(parameter);
  return {
    name,
    required: isRequired(parameter),
    variadic: isVariadic(parameter) || multiple,
    default: !value ? null : value.kind === 'string' ? value.value : printExpression(value),
    option: isOption(parameter) ? optionLabel(parameter) : null,
    flag: !takesArgument(parameter),
    values: isComplete ? values : null,
    help: help ?? null,
  };
}

function parametersJson(recipe: Recipe, valuesOf: KnownValues): object[] {
  const parameters = recipe.parameters.map(parameterJson);
  if (!hasEach(recipe)) return parameters;
  return parameters.with(0, {
    ...parameters[0],
    required: false,
    values: valuesOf(recipe)?.all.map(({ text }) => text) ?? null,
    each: recipe.extensions.each.map(({ value }) => value),
  });
}

function aliasesIn(modules: readonly Module[], isShown: Visibility): Map<Recipe, string[]> {
  const aliases = new Map<Recipe, string[]>();
  for (const module of modules)
    for (const alias of module.aliases.values())
      if (isShown(alias, module)) remembered(aliases, alias.target, () => []).push(recipePath(module.path, alias.name));
  return aliases;
}

function recipesJson({ module, isShown }: ListedModule, options: ListOptions): object[] {
  const { groups, unsorted, directory, valuesOf } = options;
  const modules = allModules(module, (each) => publicModules(each, unsorted, isShown));
  const aliases = aliasesIn(modules, isShown);
  return modules
    .flatMap((each) => publicRecipes(each, unsorted, isShown))
    .filter((recipe) => isInGroups(recipe, groups))
    .map((recipe) => ({
      path: recipe.path,
      doc: recipe.doc ?? null,
      groups: recipe.groups,
      aliases: aliases.get(recipe) ?? [],
      parameters: parametersJson(recipe, valuesOf),
      confirm: hasAttribute(recipe.node, 'confirm'),
      private: recipe.isPrivate,
      file: pathFrom(directory, recipe.node.name.source.path),
      line: lineOf(recipe.node.name),
    }));
}

export function listJson(listed: readonly ListedModule[], options: ListOptions): string {
  return `${JSON.stringify({ recipes: listed.flatMap((each) => recipesJson(each, options)) }, undefined, 2)}\n`;
}
