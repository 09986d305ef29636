// The compiler's model in its public shape.
import type { Source, Span } from '../diagnostics/source.js';
import { entryOfError, plainEntry } from '../lint/report.js';
import type { Inspection } from '../load/inspect.js';
import type { Dependency, EachValue, Module, Recipe } from '../model/justfile.js';
import { allModules } from '../model/module-tree.js';
import {
  compareSourceOrder,
  hasEach,
  isExportedVariable,
  isPrivateItem,
  isRequired,
  priorsOf,
  subsequentsOf,
  pathWithoutValue,
} from '../model/queries.js';
import type { Expression } from '../syntax/ast.js';
import { expressionNode } from './expressions.js';
import { Places } from './places.js';
import type * as Public from './public.js';
import { lineNode } from './recipe-node.js';

type PlacesBySource = ReadonlyMap<Source, Places>;

function locationOf({ source, start }: Span): Public.Location {
  const { line, column } = source.position(start);
  return { file: source.path, line, column };
}

function written(expression: Expression, places: Places): string {
  return places.textOf(expressionNode(expression, places).range);
}

/** The dependencies that `jr:needs` adds. A recipe comes once, however many of its values are needed. */
function neededBy(recipe: Recipe, { linked, valuesOf }: Inspection): Dependency[] {
  if (recipe.extensions.needs.length === 0) return [];
  const values = hasEach(recipe) ? (valuesOf(recipe)?.all ?? []) : [undefined];
  const needed = values
    .flatMap((value) => linked.recipeFor(recipe, value).dependencies)
    .filter(({ node }) => node.path.length === 0);
  return [...new Map(needed.map((dependency) => [pathWithoutValue(dependency.recipe), dependency])).values()];
}

function valueOf(value: EachValue, recipe: Recipe, { linked }: Inspection): Public.Value {
  const { dependencies, priorCount } = linked.recipeFor(recipe, value);
  return {
    text: value.text,
    kind: value.kind,
    name: value.name ?? null,
    dependencies: dependencies.map(({ recipe: target }, index) => ({
      path: pathWithoutValue(target),
      value: target.value?.text ?? null,
      after: index >= priorCount,
    })),
  };
}

function recipeOf(recipe: Recipe, inspection: Inspection, bySource: PlacesBySource): Public.Recipe {
  const { node } = recipe;
  const places = bySource.get(node.name.source)!;
  const subsequents = subsequentsOf(recipe);
  return {
    name: recipe.name,
    path: recipe.path,
    doc: recipe.doc ?? null,
    groups: [...recipe.groups],
    private: recipe.isPrivate,
    parameters: recipe.parameters.map((parameter, index) => ({
      name: parameter.name,
      kind: parameter.kind,
      default: parameter.default ? written(parameter.default, places) : null,
      required: isRequired(parameter) && !(index === 0 && hasEach(recipe)),
      exported: parameter.exported || recipe.module.settings.export,
      long: parameter.long ?? null,
      short: parameter.short ?? null,
      help: parameter.help ?? null,
    })),
    dependencies: [...priorsOf(recipe), ...neededBy(recipe, inspection), ...subsequents].map((dependency) => ({
      path: pathWithoutValue(dependency.recipe),
      arguments: dependency.node.args.map((argument) => written(argument, places)),
      after: subsequents.includes(dependency),
    })),
    values: hasEach(recipe)
      ? (inspection.valuesOf(recipe)?.all ?? []).map((value) => valueOf(value, recipe, inspection))
      : null,
    lines: node.body.map((line) => places.textOf(lineNode(line, places).range)),
    location: locationOf(node.name),
  };
}

function recipesOf({ recipes }: Module, inspection: Inspection, bySource: PlacesBySource): Public.Recipe[] {
  return [...recipes.values()]
    .sort((a, b) => compareSourceOrder(a.order, b.order))
    .map((recipe) => recipeOf(recipe, inspection, bySource));
}

function variablesOf({ assignments, path, settings, files }: Module, bySource: PlacesBySource): Public.Variable[] {
  const rankOf = ({ source }: Span): number => files.indexOf(source.path);
  return [...assignments.values()]
    .sort((a, b) => rankOf(a.name) - rankOf(b.name) || a.name.start - b.name.start)
    .map((node) => ({
      name: node.name.text,
      path: [...path, node.name.text].join('::'),
      expression: written(node.value, bySource.get(node.name.source)!),
      exported: isExportedVariable(node, settings),
      private: isPrivateItem(node),
      location: locationOf(node.name),
    }));
}

export function justfileOf(inspection: Inspection): Public.Justfile {
  const { files, errors, root } = inspection;
  const bySource = new Map(files.map(({ ast: { source }, tokens }) => [source, new Places(source.text, tokens)]));
  const modules = allModules(root);
  return {
    files: files.map(({ ast }) => ast.source.path),
    diagnostics: errors.map((error) => plainEntry(entryOfError(error, files), root.ast.source.path)),
    variables: modules.flatMap((module) => variablesOf(module, bySource)),
    recipes: modules.flatMap((module) => recipesOf(module, inspection, bySource)),
  };
}
