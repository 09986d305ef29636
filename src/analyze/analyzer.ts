import { errorAt } from '../diagnostics/error.js';
import { didYouMean } from '../diagnostics/suggest.js';
import { compareNames } from '../diagnostics/text.js';
import type { Override } from '../model/config.js';
import type { Alias, Disabled, Module } from '../model/justfile.js';
import { isPrivateItem } from '../model/queries.js';
import { repeatOf } from '../model/repeats.js';
import type { Value } from '../model/value.js';
import { type ModuleNode, pathText } from '../syntax/ast.js';
import { attributeOf, hasAttribute } from '../syntax/attribute-table.js';
import { parentOf } from '../system/files/paths.js';
import { HOST, type Os } from '../system/platform.js';
import { collect, type Items } from './collect.js';
import { GuardedConstants } from './constants.js';
import { linkRecipes, type SiblingFinder } from './dependencies.js';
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

const UNDECLARED = { parent: undefined, declaredAt: undefined, doc: undefined, groups: [], isPrivate: false } as const;

export interface AnalyzerOptions {
  /** With it, analysis goes on after an error. The tree then holds whatever makes sense, and must not be run. */
  readonly recovery?: Recovery | undefined;
  readonly findSibling?: SiblingFinder | undefined;
  /** The platform whose items count. By default it is this one. */
  readonly os?: Os | undefined;
}

/** What the modules of one project share. */
export interface Analysis extends AnalyzerOptions {
  /** The modules so far, by their file and overrides. */
  readonly originals: Map<string, Module>;
}

export function newAnalysis(options: AnalyzerOptions = {}): Analysis {
  return { ...options, originals: new Map() };
}

/** Turns parsed files into a module tree in which every name is known to mean something. */
export function analyze(
  root: SourceFile,
  directory: string,
  overrides: readonly Override[],
  analysis: Analysis = newAnalysis(),
): Promise<Module> {
  return analyzeModule(root, directory, [], overrides, analysis);
}

/** As `analyze`, for a file that runs in its own directory. It is analyzed only once for the same overrides. */
export async function moduleOf(
  file: SourceFile,
  path: readonly string[],
  overrides: readonly Override[],
  analysis: Analysis,
): Promise<Module> {
  const { source } = file.ast;
  const values = new Map(overrides.map((override) => [override.path.join('::'), override.value]));
  const key = `${source.path}\0${JSON.stringify([...values].sort())}`;
  // Waiting unwinds the stack, which a long chain of modules would otherwise fill.
  const known = await Promise.resolve(analysis.originals.get(key));
  if (known) return repeatOf(known, { ...UNDECLARED, path });
  const module = await analyzeModule(file, parentOf(source.path)!, path, overrides, analysis);
  analysis.originals.set(key, module);
  return module;
}

/** The paths of `overrides` start at this module. */
async function analyzeModule(
  file: SourceFile,
  directory: string,
  path: readonly string[],
  overrides: readonly Override[],
  analysis: Analysis,
): Promise<Module> {
  const { recovery, findSibling, os = HOST } = analysis;
  const problems = new Problems(recovery);
  const submodules = new Map<ModuleNode, ModuleDraft>();
  const items = await collect(file, os, problems, async (node, linked) => {
    const name = node.name.text;
    submodules.set(node, await moduleOf(linked, [...path, name], overridesBelow(name, overrides), analysis));
  });
  const names = resolveVariables(items);
  checkListFeatures(items);
  const constants = new GuardedConstants(names, problems.gaps, ownOverrides(overrides), items.isSet('lists'));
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
    ...UNDECLARED,
    path,
    // This is set below. A getter here would make the engine store each module as a slow dictionary.
    original: undefined as never,
    pathCount: [...submodules.values()].reduce((total, { pathCount }) => total + pathCount, 1),
    ast: file.ast,
    directory,
    settings,
    unexports: items.unexports,
    recipes: new Map(),
    defaultRecipe: undefined,
    aliases: new Map(),
    modules: sortedByKey(new Map(Array.from(submodules, ([node, submodule]) => [node.name.text, submodule]))),
    moduleAliases: new Map(),
    absentModules: items.absentModules,
    absentImports: items.absentImports,
    disabled,
    foreignRecipes: items.foreignRecipes,
    unstableFeature: undefined,
    files: items.files.map(({ ast }) => ast.source.path),
    importDepths: items.files.map(({ importOffsets }) => importOffsets.length),
  };
  module.original = module;
  for (const submodule of submodules.values()) submodule.parent = module;
  const recipes = (module.recipes = draftRecipes(items, module));
  linkRecipes(module, recipes, disabled, problems, findSibling);
  for (const { node } of items.duplicateRecipes) checkRecipeExpressions(node, module, problems);
  await describeRecipes(recipes.values(), constants, problems);
  resolveAliases(items, module, disabled);
  module.defaultRecipe = defaultRecipeOf(module, problems);
  module.unstableFeature = unstableFeatureOf(items, module);
  if (!problems.gaps.isEmpty) recovery?.gaps.set(module, problems.gaps);
  return module;
}

function ownOverrides(overrides: readonly Override[]): Map<string, Value> {
  return new Map(overrides.filter(({ path }) => path.length === 1).map(({ path, value }) => [path[0]!, [value]]));
}

function overridesBelow(name: string, overrides: readonly Override[]): Override[] {
  const below = overrides.filter(({ path }) => path.length > 1 && path[0] === name);
  return below.map(({ path, value }) => ({ path: path.slice(1), value }));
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
