import { errorAt } from '../diagnostics/error.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { compareNames } from '../diagnostics/text.js';
import type { Override } from '../model/config.js';
import type { Alias, Disabled, Module } from '../model/justfile.js';
import { isPrivateItem } from '../model/queries.js';
import type { Value } from '../model/value.js';
import { type ModuleNode, pathText } from '../syntax/ast.js';
import { attributeOf, hasAttribute } from '../syntax/attribute-table.js';
import { parentOf } from '../system/files/paths.js';
import { collect, type Items } from './collect.js';
import { GuardedConstants } from './constants.js';
import { linkRecipes } from './dependencies.js';
import { sortedByKey } from './graph.js';
import { checkExpression } from './names.js';
import { Problems, type Recovery } from './problems.js';
import {
  checkRecipeExpressions,
  defaultRecipeOf,
  describeRecipes,
  docAttribute,
  draftRecipes,
  groupsOf,
} from './recipes.js';
import { checkListFeatures, resolveSettings } from './settings.js';
import type { SourceFile } from './source-file.js';
import { resolveTarget } from './targets.js';
import { resolveVariables } from './variables.js';

type ModuleDraft = { -readonly [Field in keyof Module]: Module[Field] };

/**
 * Turns parsed files into a module tree in which every name is known to mean something. The first error is thrown,
 * unless there is a `recovery`: then the tree holds whatever makes sense, and must not be run.
 */
export function analyze(
  root: SourceFile,
  directory: string,
  overrides: readonly Override[],
  recovery?: Recovery,
): Promise<Module> {
  return analyzeModule(root, directory, [], overrides, recovery);
}

async function analyzeModule(
  file: SourceFile,
  directory: string,
  path: readonly string[],
  overrides: readonly Override[],
  recovery: Recovery | undefined,
): Promise<ModuleDraft> {
  const problems = new Problems(recovery);
  const submodules = new Map<ModuleNode, ModuleDraft>();
  const items = await collect(file, problems, async (node, linked) => {
    submodules.set(
      node,
      await analyzeModule(linked, parentOf(linked.ast.source.path)!, [...path, node.name.text], overrides, recovery),
    );
  });
  const names = resolveVariables(items);
  checkListFeatures(items);
  const constants = new GuardedConstants(names, problems.gaps, overridesFor(path, overrides), items.isSet('lists'));
  const settings = await resolveSettings(items, names, constants);
  for (const [node, submodule] of submodules) {
    checkExpression(attributeOf(node, 'doc')?.args[0], names, problems);
    submodule.declaredAt = node.name;
    submodule.doc = node.docComment || (await docAttribute(node, constants).catch(problems.caught));
    submodule.groups = groupsOf(node);
    submodule.isPrivate = hasAttribute(node, 'private');
  }

  const disabled = new Map<string, Disabled>();
  const module: ModuleDraft = {
    ...names,
    path,
    ast: file.ast,
    directory,
    declaredAt: undefined,
    doc: undefined,
    groups: [],
    isPrivate: false,
    settings,
    unexports: items.unexports,
    recipes: new Map(),
    defaultRecipe: undefined,
    aliases: new Map(),
    modules: sortedByKey(new Map(Array.from(submodules, ([node, submodule]) => [node.name.text, submodule]))),
    moduleAliases: new Map(),
    absentModules: items.absentModules,
    disabled,
    foreignRecipes: items.foreignRecipes,
    unstableFeature: undefined,
    files: items.files.map(({ ast }) => ast.source.path),
  };
  const recipes = (module.recipes = draftRecipes(items, module));
  linkRecipes(module, recipes, disabled, problems);
  for (const { node } of items.duplicateRecipes) checkRecipeExpressions(node, module, problems);
  await describeRecipes(recipes.values(), constants, problems);
  resolveAliases(items, module, disabled);
  module.defaultRecipe = defaultRecipeOf(module, problems);
  module.unstableFeature = unstableFeatureOf(items, module);
  if (!problems.gaps.isEmpty) recovery?.gaps.set(module, problems.gaps);
  return module;
}

function overridesFor(modulePath: readonly string[], overrides: readonly Override[]): Map<string, Value> {
  const own = overrides.filter(({ path }) => path.slice(0, -1).join() === modulePath.join());
  return new Map(own.map(({ path, value }) => [path.at(-1)!, [value]]));
}

function resolveAliases(
  { aliases: nodes, problems }: Items,
  module: ModuleDraft,
  disabled: Map<string, Disabled>,
): void {
  const aliases = new Map<string, Alias>();
  const moduleAliases = new Map<string, Module>();
  const unresolved: string[] = [];
  for (const node of nodes.toSorted((a, b) => compareNames(a.name.text, b.name.text))) {
    const name = node.name.text;
    const target = resolveTarget(
      module,
      node.target.map(({ text }) => text),
      'any',
    );
    if (target.kind === 'recipe')
      aliases.set(name, { node, name, isPrivate: isPrivateItem(node), target: target.recipe });
    else if (target.kind === 'module') moduleAliases.set(name, target.module);
    else if (target.kind === 'disabled') disabled.set(name, { kind: 'alias', absentModules: target.absentModules });
    else {
      const message = `alias \`${name}\` stands for \`${pathText(node.target)}\`, which is not a recipe or module`;
      if (!problems.mayHide(module, target))
        problems.report(errorAt(node.name, message, didYouMean(node.target.at(-1)!.text, target.candidates)));
      unresolved.push(name);
    }
  }
  for (const name of unresolved) problems.gaps.lose('recipe', name);
  module.aliases = aliases;
  module.moduleAliases = moduleAliases;
}

function unstableFeatureOf(items: Items, { settings, functions }: Module): string | undefined {
  if (items.recipes.some(({ node }) => hasAttribute(node, 'cache'))) return 'the `[cache]` attribute';
  if (settings.lists) return 'the `lists` setting';
  return functions.size > 0 ? 'defining functions' : undefined;
}
