// What the rules look at: every recipe that is written down, whether or not it exists on this platform.
import type { Gaps } from '../analyze/gaps.js';
import { isScriptRecipe } from '../analyze/body.js';
import { inspectedModules, type Inspection } from '../load/inspect.js';
import type { Module, Recipe } from '../model/justfile.js';
import type { Settings } from '../model/settings.js';
import type { Ast, Item, RecipeNode } from '../syntax/ast.js';
import { hasAttribute, isEnabledOn } from '../syntax/attribute-table.js';
import type { ParsedFile } from '../syntax/recover.js';
import type { SettingName } from '../syntax/setting-table.js';
import { cleanPath, joinPath, parentOf } from '../system/files/paths.js';
import { HOST, type Os } from '../system/platform.js';
import { platformFor, settingsOn } from './platform.js';

export interface LintedModule {
  readonly model: Module;
  readonly parent: LintedModule | undefined;
  readonly files: readonly ParsedFile[];
  /** The items of all its files, for all platforms. */
  readonly items: readonly Item[];
  readonly gaps: Gaps | undefined;
  /** Whether it imports a file that is only there on other machines, which could define or use anything. */
  readonly hasUnseenImport: boolean;
}

export interface LintedRecipe {
  readonly node: RecipeNode;
  readonly file: ParsedFile;
  readonly module: LintedModule;
  /** A platform on which the recipe exists: this one, if possible. */
  readonly os: Os;
  /** The module's settings on that platform. */
  readonly settings: Settings;
  readonly isScript: boolean;
}

export interface Project {
  /** Each once, under its shortest path. The root is first. */
  readonly modules: readonly LintedModule[];
  readonly recipes: readonly LintedRecipe[];
}

function isUnseenImport(item: Item, { files }: Module): boolean {
  if (item.kind !== 'import') return false;
  if (!isEnabledOn(item, HOST)) return true;
  const { span, value } = item.path;
  return item.optional && !files.includes(cleanPath(joinPath(parentOf(span.source.path) ?? '', value)));
}

function modulesOf(inspection: Inspection): LintedModule[] {
  const byPath = new Map(inspection.files.map((file) => [file.ast.source.path, file]));
  const modules = new Map<Ast | undefined, LintedModule>();
  for (const model of inspectedModules(inspection)) {
    const files = [...new Set(model.files)].flatMap((path) => byPath.get(path) ?? []);
    const items = files.flatMap(({ ast }) => ast.items);
    const hasUnseenImport = items.some((item) => isUnseenImport(item, model));
    const parent = modules.get(model.parent?.ast);
    modules.set(model.ast, { model, parent, files, items, gaps: inspection.gaps.get(model.original), hasUnseenImport });
  }
  return [...modules.values()];
}

function recipesOf(module: LintedModule): LintedRecipe[] {
  const recipes: LintedRecipe[] = [];
  const settingsByOs = new Map<Os, Settings>();
  for (const file of module.files) {
    for (const node of file.ast.items) {
      if (node.kind !== 'recipe') continue;
      const os = platformFor(node);
      const settings = settingsByOs.get(os) ?? settingsOn(os, module.model.settings, module.items);
      settingsByOs.set(os, settings);
      recipes.push({ node, file, module, os, settings, isScript: isScriptRecipe(node, settings) });
    }
  }
  return recipes;
}

export function projectOf(inspection: Inspection): Project {
  const modules = modulesOf(inspection);
  return { modules, recipes: modules.flatMap(recipesOf) };
}

/** The module, its parent, and so on up to the root of its justfile. */
export function lintedLineageOf(module: LintedModule): LintedModule[] {
  return module.parent ? [module, ...lintedLineageOf(module.parent)] : [module];
}

/** Whether an error hides what one of these settings is. */
export function isUnsureOf({ gaps }: LintedModule, ...settings: SettingName[]): boolean {
  return gaps !== undefined && settings.some((setting) => gaps.mayDefine('setting', setting));
}

/** Whether all that the module defines and uses is in view. */
export function isWhole({ gaps, hasUnseenImport }: LintedModule): boolean {
  return gaps === undefined && !hasUnseenImport;
}

/** Aliases and modules share the names of recipes. */
export function hasRecipeName(item: Item, name: string): boolean {
  return (item.kind === 'recipe' || item.kind === 'alias' || item.kind === 'module') && item.name.text === name;
}

/** Whether the name may be that of a recipe, an alias or a module: on any platform, or in a file that is not seen. */
export function mayDefineRecipe({ items, gaps, hasUnseenImport }: LintedModule, name: string): boolean {
  if (hasUnseenImport || gaps?.mayDefine('recipe', name)) return true;
  return items.some((item) => hasRecipeName(item, name));
}

/** Whether another platform or file may give the name other parameters. */
export function hasNamesake({ name, module }: Recipe, { modules, recipes }: Project): boolean {
  const owner = modules.find(({ model }) => model.ast === module.ast)!;
  return !isWhole(owner) || recipes.filter((each) => each.module === owner && each.node.name.text === name).length > 1;
}

export function hasPositionalArguments({ node, module, settings }: LintedRecipe): boolean {
  return (
    settings['positional-arguments'] ||
    hasAttribute(node, 'positional-arguments') ||
    isUnsureOf(module, 'positional-arguments')
  );
}

/** What `{{name}}` would be in the recipe. */
export function definitionOf(name: string, { node, module }: LintedRecipe): 'parameter' | 'variable' | undefined {
  if (node.parameters.some((parameter) => parameter.name.text === name)) return 'parameter';
  return module.model.assignments.has(name) ? 'variable' : undefined;
}
