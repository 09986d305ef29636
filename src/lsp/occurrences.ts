// Every place where a justfile writes a name, with what the name means there.
import { valuesOf } from '../analyze/extensions.js';
import { textOf } from '../diagnostics/source.js';
import { forEachExpression } from '../evaluate/references.js';
import { soundDeclarations } from '../lint/declarations.js';
import type { Inspection } from '../load/inspect.js';
import type { Module } from '../model/justfile.js';
import {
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
}

export function keyOf(module: Module, namespace: Namespace, name: string): string {
  return `${module.path.join('::')} ${namespace} ${name}`;
}

/** The names in a string such as `"api::stop"`. None if escapes or expansion keep them from being seen. */
function namesInString({ span, value }: StringLiteral): Name[] {
  const offset = textOf(span).indexOf(value);
  if (offset < 0) return [];
  return Array.from(value.matchAll(/[^:]+/g), ({ 0: text, index }) => {
    const start = span.start + offset + index;
    return { source: span.source, start, end: start + text.length, text };
  });
}

/** Finds the occurrences in one item. Items for other platforms count too, since a rename must reach them. */
class ItemReader {
  readonly found: Occurrence[] = [];

  constructor(
    private readonly module: Module,
    private readonly item: Item | BrokenItem,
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
    forEachExpression(node, false, (expression, visible) => this.expression(expression, parameters.slice(0, visible)));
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

  private path(path: NamePath): void {
    let module: Module | undefined = this.module;
    for (const name of path) {
      if (!module) return;
      this.add(name, 'recipe', module, false);
      module = module.modules.get(name.text);
    }
  }

  private add(name: Name, namespace: Namespace, module: Module, isDefinition: boolean): void {
    const { item } = this;
    const scope = namespace === 'parameter' ? ` ${item.span.start} ${item.span.source.path}` : '';
    this.found.push({ name, namespace, module, key: keyOf(module, namespace, name.text) + scope, item, isDefinition });
  }
}

const NAMESPACES: Partial<Record<Item['kind'], Namespace>> = {
  alias: 'recipe',
  module: 'recipe',
  recipe: 'recipe',
  assignment: 'variable',
  function: 'function',
};

function occurrencesOf(item: Item | BrokenItem, module: Module): Occurrence[] {
  const reader = new ItemReader(module, item);
  const namespace = item.kind && NAMESPACES[item.kind];
  if (namespace && 'name' in item && item.name) reader.define(item.name, namespace);
  if ('attributes' in item) reader.read(item);
  return reader.found.sort((a, b) => a.name.start - b.name.start);
}

/** In an order that does not depend on any name, so that it holds through a rename. */
export function occurrencesIn({ root, files }: Inspection): Occurrence[] {
  const asts = new Map(files.map(({ ast }) => [ast.source.path, ast]));
  const inModule = (module: Module): Occurrence[] => {
    const items = module.files.flatMap((path) => [...asts.get(path)!.items, ...asts.get(path)!.broken]);
    const submodules = new Set(
      items.flatMap((item) => (item.kind === 'module' && item.name && module.modules.get(item.name.text)) || []),
    );
    return [...items.flatMap((item) => occurrencesOf(item, module)), ...[...submodules].flatMap(inModule)];
  };
  return inModule(root);
}
