// Every place where a justfile writes a name, with what the name means there.
import { valuesOf } from '../analyze/declarations.js';
import { type Span, textOf } from '../diagnostics/source.js';
import { compareText } from '../diagnostics/text.js';
import { forEachExpression } from '../evaluate/references.js';
import { expressionsInValues, soundDeclarations } from '../lint/declarations.js';
import type { Inspection } from '../load/inspect.js';
import type { LinkedRecipes } from '../load/links.js';
import { type Need, splitNeed } from '../load/needs.js';
import type { Module } from '../model/justfile.js';
import { recipeOf } from '../model/lookup.js';
import { hasEach } from '../model/queries.js';
import {
  type Ast,
  type BrokenItem,
  type Expression,
  forEachReference,
  type FunctionNode,
  type Item,
  type Name,
  type NamePath,
  type RecipeNode,
  type StringLiteral,
} from '../syntax/ast.js';
import { attributeOf, attributesOf, literalsOf } from '../syntax/attribute-table.js';
import { type ShellName, shellNamesIn } from './shell-names.js';

/** Aliases and modules share the namespace of recipes. */
export type Namespace = 'recipe' | 'variable' | 'function' | 'parameter';

export interface Occurrence {
  readonly name: Name;
  readonly namespace: Namespace;
  /** The module in which the name is looked up. */
  readonly module: Module;
  /** Equal for the occurrences of one thing within a project, whether or not it is defined. */
  readonly key: string;
  /** The item that holds it. */
  readonly item: Item | BrokenItem;
  readonly isDefinition: boolean;
  /** Whether it is in a `jr:needs`, where one name may stand for a recipe in each of several packages. */
  readonly isNeed: boolean;
}

export function symbolKeyOf(module: Module, namespace: Namespace, name: string): string {
  return `${module.ast.source.path} ${namespace} ${name}`;
}

/** The names in a string such as `"api::stop"`. None if escapes or expansion keep them from being seen. */
function namesInString({ span, value }: StringLiteral, from: number = 0): Name[] {
  const offset = textOf(span).indexOf(value);
  if (offset < 0) return [];
  return Array.from(value.slice(from).matchAll(/[^:]+/g), ({ 0: text, index }) => {
    const start = span.start + offset + from + index;
    return { source: span.source, start, end: start + text.length, text };
  });
}

export function isWildcard({ text }: Name): boolean {
  return text.includes('*');
}

/** This order does not depend on any name, so it holds through a rename. */
export function comparePlaces(a: Span, b: Span): number {
  return compareText(a.source.path, b.source.path) || a.start - b.start;
}

/** What is known of the whole project before its items are read. */
interface Links {
  readonly recipes: LinkedRecipes;
  readonly shellNames: ReadonlyMap<RecipeNode, readonly ShellName[]>;
}

/** Finds the occurrences in one item. Items for other platforms count too, since a rename must reach them. */
class ItemReader {
  readonly found: Occurrence[] = [];

  constructor(
    private readonly module: Module,
    private readonly item: Item | BrokenItem,
    private readonly links: Links,
  ) {}

  define(name: Name, namespace: Namespace): void {
    this.add(name, namespace, this.module, true);
  }

  read(item: Item): void {
    switch (item.kind) {
      case 'recipe':
        return this.recipe(item);
      case 'function':
        return this.function(item);
      case 'assignment':
        return this.expression(item.value);
      case 'alias':
        return this.path(item.target);
      case 'module':
        return this.expression(attributeOf(item, 'doc')?.args[0]);
      case 'setting':
        return this.expression(typeof item.value === 'boolean' ? undefined : item.value);
    }
  }

  private recipe(node: RecipeNode): void {
    const parameters = node.parameters.map(({ name }) => name);
    for (const name of parameters) this.define(name, 'parameter');
    for (const attribute of attributesOf(node, 'arg'))
      for (const name of namesInString(literalsOf(attribute)[0]!)) this.add(name, 'parameter', this.module, false);
    for (const { path } of node.dependencies) this.path(path);
    for (const literal of valuesOf(soundDeclarations(node), 'jr:finally')) this.path(namesInString(literal));
    this.needs(node);
    for (const { name, namespace, module, script } of this.links.shellNames.get(node) ?? [])
      if (script.recipe.module.model.ast === this.module.ast) this.add(name, namespace, module, false);
    forEachExpression(node, false, (expression, visible) => this.expression(expression, parameters.slice(0, visible)));
    for (const expression of expressionsInValues(node)) this.expression(expression, parameters);
    this.secrets(node, parameters);
  }

  /** A rename that passed over `jr:secret` would uncover the value. */
  private secrets(node: RecipeNode, parameters: readonly Name[]): void {
    for (const name of valuesOf(soundDeclarations(node), 'jr:secret').flatMap((literal) => namesInString(literal))) {
      if (parameters.some(({ text }) => text === name.text)) this.add(name, 'parameter', this.module, false);
      else if (this.module.assignments.has(name.text)) this.add(name, 'variable', this.module, false);
    }
  }

  private needs(node: RecipeNode): void {
    const recipe = this.module.recipes.get(node.name.text);
    if (recipe?.node !== node) return;
    const needs = this.links.recipes.needsOf(recipe);
    for (const literal of recipe.extensions.needs) {
      const { start, path } = splitNeed(literal.value);
      const [names, need] = [namesInString(literal, start.length), needs.get(literal)];
      if (need && names.some(isWildcard)) {
        this.wildcardPath(names, need);
        continue;
      }
      // With `jr:each`, a name means this module's recipe even while there are no values, or no package uses another.
      const shared = recipeOf(this.module, path);
      const isOwn = hasEach(recipe) && (start === '' || (start === '^' && shared && hasEach(shared)));
      for (const module of new Set([...(need?.modules ?? []), ...(isOwn ? [this.module] : [])]))
        this.path(names, module, true);
    }
  }

  /** The last name stands for each recipe that matches, so a rename of `build` in `*::build` reaches every module. */
  private wildcardPath(names: readonly Name[], { modules, targets }: Need): void {
    this.path(names.slice(0, names.findIndex(isWildcard)), modules[0], true);
    const last = names.at(-1)!;
    const recipes = [...new Set(targets.map(({ recipe }) => recipe))];
    for (const { module, name } of recipes.sort((a, b) => comparePlaces(a.node.span, b.node.span))) {
      // The name may be that of an alias.
      if (!isWildcard(last) && last.text !== name) continue;
      const key = symbolKeyOf(module, 'recipe', name);
      this.found.push({
        name: last,
        namespace: 'recipe',
        module,
        key,
        item: this.item,
        isDefinition: false,
        isNeed: true,
      });
    }
  }

  private function({ parameters, body }: FunctionNode): void {
    for (const name of parameters) this.define(name, 'parameter');
    this.expression(body, parameters);
  }

  private expression(expression: Expression | undefined, parameters: readonly Name[] = []): void {
    forEachReference(expression, ({ kind, name }) => {
      const isParameter = parameters.some(({ text }) => text === name.text);
      const variable = isParameter ? 'parameter' : 'variable';
      this.add(name, kind === 'call' ? 'function' : variable, this.module, false);
    });
  }

  private path(path: NamePath, from: Module = this.module, isNeed: boolean = false): void {
    let module: Module | undefined = from;
    for (const name of path) {
      if (!module) return;
      this.add(name, 'recipe', module, false, isNeed);
      module = module.modules.get(name.text);
    }
  }

  private add(name: Name, namespace: Namespace, module: Module, isDefinition: boolean, isNeed: boolean = false): void {
    const { item } = this;
    const scope = namespace === 'parameter' ? ` ${item.span.start} ${item.span.source.path}` : '';
    const key = symbolKeyOf(module, namespace, name.text) + scope;
    this.found.push({ name, namespace, module, key, item, isDefinition, isNeed });
  }
}

const NAMESPACES: Partial<Record<Item['kind'], Namespace>> = {
  alias: 'recipe',
  module: 'recipe',
  recipe: 'recipe',
  assignment: 'variable',
  function: 'function',
};

function occurrencesOf(item: Item | BrokenItem, module: Module, links: Links): Occurrence[] {
  const reader = new ItemReader(module, item, links);
  const namespace = item.kind && NAMESPACES[item.kind];
  if (namespace && 'name' in item && item.name) reader.define(item.name, namespace);
  if ('attributes' in item) reader.read(item);
  return reader.found.sort((a, b) => a.name.start - b.name.start);
}

/** In an order that does not depend on any name, so that it holds through a rename. */
export function occurrencesIn(inspection: Inspection): Occurrence[] {
  const { root, files, linked } = inspection;
  const links = { recipes: linked, shellNames: shellNamesIn(inspection) };
  const asts = new Map(files.map(({ ast }) => [ast.source.path, ast]));
  const others = linked.others.toSorted((a, b) => compareText(a.ast.source.path, b.ast.source.path));
  // A Map's iterator also visits what is added on the way.
  const modules = new Map<Ast, Module>([root, ...others].map((module) => [module.ast, module]));
  const found: Occurrence[][] = [];
  for (const module of modules.values()) {
    for (const item of module.files.flatMap((path) => [...asts.get(path)!.items, ...asts.get(path)!.broken])) {
      found.push(occurrencesOf(item, module, links));
      const submodule = item.kind === 'module' && item.name && module.modules.get(item.name.text);
      if (submodule && !modules.has(submodule.ast)) modules.set(submodule.ast, submodule);
    }
  }
  return found.flat();
}
