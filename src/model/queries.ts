import { compareNames, compareText, printable } from '../diagnostics/text.js';
import type { AssignmentNode, Expression } from '../syntax/ast.js';
import { attributeOf, hasAttribute } from '../syntax/attribute-table.js';
import { joinPath } from '../system/files/paths.js';
import { remembered } from '../system/remembered.js';
import type { Dependency, Module, Parameter, Recipe, SourceOrder, ValueKind } from './justfile.js';
import { allModules } from './module-tree.js';
import type { Settings } from './settings.js';

/** Whether commands that run under these settings get the variable in their environment. */
export function isExportedVariable({ modifier }: Pick<AssignmentNode, 'modifier'>, settings: Settings): boolean {
  return modifier === 'export' || settings.export;
}

/** A leading underscore and `[private]` mean the same. */
export function isPrivateItem(item: Pick<AssignmentNode, 'name' | 'attributes'>): boolean {
  return item.name.text.startsWith('_') || hasAttribute(item, 'private');
}

export function isOption(parameter: Parameter): boolean {
  return parameter.long !== undefined || parameter.short !== undefined;
}

export function isPositional(parameter: Parameter): boolean {
  return !isOption(parameter);
}

export function isVariadic(parameter: Parameter): boolean {
  return parameter.kind !== 'singular';
}

/** Whether the parameter's option is followed by an argument. */
export function takesArgument(parameter: Parameter): boolean {
  return !parameter.flag && parameter.value === undefined;
}

/** Whether the parameter has a value even if it gets no argument. */
export function mayBeOmitted(parameter: Parameter): boolean {
  return parameter.default !== undefined || parameter.kind === 'star' || parameter.flag;
}

export function isRequired(parameter: Parameter): boolean {
  return !mayBeOmitted(parameter) || (parameter.default === undefined && !parameter.flag && (parameter.min ?? 0n) > 0n);
}

export function requiredCount(recipe: Recipe): number {
  return recipe.parameters.filter(isRequired).length;
}

export function hasEach({ extensions }: Recipe): boolean {
  return extensions.each.length > 0;
}

/** Whether the recipe has a key that linking turns into plain recipes and dependencies. */
export function isLinkedBeforeRun(recipe: Recipe): boolean {
  return hasEach(recipe) || recipe.extensions.needs.length > 0;
}

/** How many arguments a command line or `jr:needs` has to give. `jr:each` gives the first. */
export function requiredCountBesideEach(recipe: Recipe): number {
  return recipe.parameters.slice(hasEach(recipe) ? 1 : 0).filter(isRequired).length;
}

export function optionLabel(parameter: Parameter): string {
  return parameter.long === undefined ? `-${parameter.short}` : `--${parameter.long}`;
}

export function compareSourceOrder(a: SourceOrder, b: SourceOrder): number {
  for (let depth = 0; depth < Math.min(a.imports.length, b.imports.length); depth++) {
    if (a.imports[depth] !== b.imports[depth]) return a.imports[depth]! - b.imports[depth]!;
  }
  return a.imports.length - b.imports.length || a.offset - b.offset;
}

/** Decides whether a recipe, alias or module is shown. `owner` is the module that has the item. */
export type Visibility = (item: { readonly name: string; readonly isPrivate: boolean }, owner: Module) => boolean;

export const ONLY_PUBLIC: Visibility = ({ isPrivate }) => !isPrivate;

export function publicRecipes(module: Module, unsorted: boolean, isShown: Visibility = ONLY_PUBLIC): Recipe[] {
  const recipes = [...module.recipes.values()].filter((recipe) => isShown(recipe, module));
  return unsorted ? recipes.sort((a, b) => compareSourceOrder(a.order, b.order)) : recipes;
}

export function publicModules(module: Module, unsorted: boolean, isShown: Visibility = ONLY_PUBLIC): Module[] {
  const modules = [...module.modules.values()].filter(({ path, isPrivate }) =>
    isShown({ name: path.at(-1)!, isPrivate }, module),
  );
  return unsorted ? modules.sort((a, b) => a.declaredAt!.start - b.declaredAt!.start) : modules;
}

export function publicGroups(module: Module, unsorted: boolean, isShown: Visibility = ONLY_PUBLIC): string[] {
  const members: { readonly groups: readonly string[]; readonly order: SourceOrder }[] = publicRecipes(
    module,
    false,
    isShown,
  );
  for (const { groups, declaredAt } of publicModules(module, false, isShown))
    members.push({ groups, order: { imports: [], offset: declaredAt!.start } });
  if (unsorted) members.sort((a, b) => compareSourceOrder(a.order, b.order));
  const found = new Set<string>();
  const add = (group: string): unknown => found.add(group);
  members.forEach(({ groups }) => groups.forEach(add));
  return unsorted ? [...found] : [...found].sort(compareText);
}

/** The module, and the public modules below it. */
export function allPublicModules(module: Module, unsorted: boolean): Module[] {
  return allModules(module, (each) => publicModules(each, unsorted));
}

/** The public recipes of a module, then those of its public submodules. */
export function allPublicRecipes(module: Module, unsorted: boolean): Recipe[] {
  return allPublicModules(module, unsorted).flatMap((each) => publicRecipes(each, unsorted));
}

export function publicVariables(module: Module): AssignmentNode[] {
  return [...module.assignments.values()]
    .filter((assignment) => !isPrivateItem(assignment))
    .sort((a, b) => compareNames(a.name.text, b.name.text));
}

/** Where the module's backticks and recipes run. */
export function workingDirectoryOf({ directory, settings }: Module): string {
  return settings['working-directory'] === undefined ? directory : joinPath(directory, settings['working-directory']);
}

export function isNoCd({ module, node }: Recipe): boolean {
  return module.settings['no-cd'] || hasAttribute(node, 'no-cd');
}

/** Where the recipe runs, unless it has a `[working-directory]`. */
export function usualDirectoryOf(recipe: Recipe, invocationDirectory: string): string {
  return isNoCd(recipe) ? invocationDirectory : workingDirectoryOf(recipe.module);
}

export function hasBody({ node }: Recipe): boolean {
  return node.body.length > 0;
}

/** The recipe's text, from its name to the end of its last line. */
export function sourceTextOf({ node: { name, body } }: Recipe): string {
  const { text } = name.source;
  const end = text.indexOf('\n', (body.at(-1) ?? name).start);
  return text.slice(name.start, end === -1 ? undefined : end);
}

/** Whether `--group` selects the recipe. Without that option, every recipe is selected. */
export function isInGroups(recipe: Recipe, groups: readonly string[]): boolean {
  return groups.length === 0 || recipe.groups.some((group) => groups.includes(group));
}

export function recipesByModule(recipes: Iterable<Recipe>): Map<Module, Recipe[]> {
  const byModule = new Map<Module, Recipe[]>();
  for (const recipe of recipes) remembered(byModule, recipe.module, () => []).push(recipe);
  return byModule;
}

/** The index of the parameter, if the expression is a parameter alone, and otherwise -1. */
export function parameterIndexOf(expression: Expression, { parameters }: Recipe): number {
  return expression.kind === 'variable' ? parameters.findIndex(({ name }) => name === expression.name.text) : -1;
}

export function hasInputs({ extensions }: Recipe): boolean {
  return extensions.inputs.length > 0;
}

export function isService({ extensions }: Recipe): boolean {
  return extensions.service !== undefined;
}

export function reloadsItself({ extensions }: Recipe): boolean {
  return extensions.service?.reloads ?? false;
}

/** The `outputs` of the recipe's `[cache]`. */
export function cacheOutputsOf({ node }: Recipe): Expression | undefined {
  return attributeOf(node, 'cache')?.keys.get('outputs')?.value;
}

/** Whether the recipe may be skipped. The result of a cached recipe covers the results of its prior dependencies. */
export function isCached(recipe: Recipe): boolean {
  return hasInputs(recipe) && !isService(recipe);
}

/** Whether the recipe names any files, and so counts for the records and keys of its dependants. */
export function declaresFiles(recipe: Recipe): boolean {
  const { inputs, outputs } = recipe.extensions;
  return inputs.length + outputs.length > 0 || cacheOutputsOf(recipe) !== undefined;
}

/** Whether a `jr:` value of one of these kinds has `{{…}}` in it. */
export function hasTemplates({ extensions: { templates } }: Recipe, ...kinds: ValueKind[]): boolean {
  return templates.size > 0 && [...templates.values()].some(({ kind }) => kinds.includes(kind));
}

export function priorsOf({ dependencies, priorCount }: Recipe): Dependency[] {
  return dependencies.slice(0, priorCount);
}

export function subsequentsOf({ dependencies, priorCount }: Recipe): Dependency[] {
  return dependencies.slice(priorCount);
}

export function recipesIn(dependencies: readonly Dependency[]): Recipe[] {
  return dependencies.map(({ recipe }) => recipe);
}

/** The recipe's dependencies and clean-ups. */
export function followersOf({ dependencies, extensions }: Recipe): Recipe[] {
  return [...recipesIn(dependencies), ...extensions.cleanUps];
}

/** The directory that a recipe is about, and in which `--since` looks for changes. */
export function homeOf({ module, value }: Recipe): string {
  return value?.directory ?? module.directory;
}

/** The path by which a command line names the recipe. */
export function pathWithoutValue({ path, value }: Recipe): string {
  return value ? path.slice(0, -` ${printable(value.text)}`.length) : path;
}

/** The directory of the package from which a recipe's `^` starts. */
export function packageOf({ module, value }: Pick<Recipe, 'module' | 'value'>): string {
  return value?.kind === 'package' ? value.directory! : module.directory;
}

/** The values of the recipe's `jr:needs` that start with `^`. */
export function caretsOf({ extensions }: Recipe): string[] {
  return extensions.needs.map(({ value }) => value).filter((value) => value.startsWith('^'));
}
