import { errorAt } from '../diagnostics/error.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { compareNames } from '../diagnostics/text.js';
import { Constants } from '../evaluate/constant.js';
import type { Override } from '../model/config.js';
import type { Alias, Disabled, Module } from '../model/justfile.js';
import { isPrivateItem } from '../model/queries.js';
import type { Value } from '../model/value.js';
import { type AliasNode, type ModuleNode, pathText } from '../syntax/ast.js';
import { attributeOf, hasAttribute } from '../syntax/attribute-table.js';
import { parentOf } from '../system/files/paths.js';
import { collect, type Items } from './collect.js';
import { linkRecipes } from './dependencies.js';
import { sortedByKey } from './graph.js';
import { checkExpression } from './names.js';
import { defaultRecipeOf, describeRecipes, docAttribute, draftRecipes, groupsOf } from './recipes.js';
import { checkListFeatures, resolveSettings } from './settings.js';
import type { SourceFile } from './source-file.js';
import { resolveTarget } from './targets.js';
import { resolveVariables } from './variables.js';

type ModuleDraft = { -readonly [Field in keyof Module]: Module[Field] };

/** Turns parsed files into a module tree in which every name is known to mean something. */
export function analyze(root: SourceFile, directory: string, overrides: readonly Override[]): Promise<Module> {
  return analyzeModule(root, directory, [], overrides);
}

async function analyzeModule(
  file: SourceFile,
  directory: string,
  path: readonly string[],
  overrides: readonly Override[],
): Promise<ModuleDraft> {
  const submodules = new Map<ModuleNode, ModuleDraft>();
  const items = await collect(file, async (node, linked) => {
    submodules.set(
      node,
      await analyzeModule(linked, parentOf(linked.ast.source.path)!, [...path, node.name.text], overrides),
    );
  });
  const names = resolveVariables(items);
  checkListFeatures(items);
  const constants = new Constants(names.assignments, overridesFor(path, overrides), items.isSet('lists'));
  const settings = await resolveSettings(items, names, constants);
  for (const [node, submodule] of submodules) {
    checkExpression(attributeOf(node, 'doc')?.args[0], names);
    submodule.declaredAt = node.name;
    submodule.doc = node.docComment || (await docAttribute(node, constants));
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
  linkRecipes(module, recipes, disabled);
  await describeRecipes(recipes.values(), constants);
  resolveAliases(items.aliases, module, disabled);
  module.defaultRecipe = defaultRecipeOf(module);
  module.unstableFeature = unstableFeatureOf(items, module);
  return module;
}

function overridesFor(modulePath: readonly string[], overrides: readonly Override[]): Map<string, Value> {
  const own = overrides.filter(({ path }) => path.slice(0, -1).join() === modulePath.join());
  return new Map(own.map(({ path, value }) => [path.at(-1)!, [value]]));
}

function resolveAliases(nodes: readonly AliasNode[], module: ModuleDraft, disabled: Map<string, Disabled>): void {
  const aliases = new Map<string, Alias>();
  const moduleAliases = new Map<string, Module>();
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
    else
      throw errorAt(
        node.name,
        `alias \`${name}\` stands for \`${pathText(node.target)}\`, which is not a recipe or module`,
        didYouMean(node.target.at(-1)!.text, target.candidates),
      );
  }
  module.aliases = aliases;
  module.moduleAliases = moduleAliases;
}

function unstableFeatureOf(items: Items, { settings, functions }: Module): string | undefined {
  if (items.recipes.some(({ node }) => hasAttribute(node, 'cache'))) return 'the `[cache]` attribute';
  if (settings.lists) return 'the `lists` setting';
  return functions.size > 0 ? 'defining functions' : undefined;
}
