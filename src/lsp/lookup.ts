// From a place in a file to what the name there means.
import { contains } from '../diagnostics/source.js';
import type { Module } from '../model/justfile.js';
import type { Ast, Name } from '../syntax/ast.js';
import { contextAt } from './context.js';
import { symbolKeyOf, type Namespace, type Occurrence } from './occurrences.js';
import type { Project } from './project.js';

/** A cursor in an open document. */
export interface Place {
  readonly project: Project;
  readonly ast: Ast;
  readonly offset: number;
}

export type Meaning = Pick<Occurrence, 'name' | 'namespace' | 'module' | 'key'>;

export function moduleAlong(from: Module, path: readonly string[]): Module | undefined {
  return path.reduce<Module | undefined>((module, name) => module?.modules.get(name), from);
}

/** Whether the next thing after the name is `(`. */
function isCalled({ source, end }: Name): boolean {
  return /^[ \t]*\(/.test(source.text.slice(end, end + 20));
}

export function occurrenceAt({ project, ast, offset }: Place): Occurrence | undefined {
  return project.occurrences.find(({ name }) => name.source === ast.source && contains(name, offset));
}

/** In a broken item, which has no tree, the meaning is guessed from the text. */
export function meaningAt(place: Place): Meaning | undefined {
  const { project, ast, offset } = place;
  const occurrence = occurrenceAt(place);
  if (occurrence || !ast.broken.some(({ span }) => contains(span, offset))) return occurrence;
  const { word, expects } = contextAt(ast, offset) ?? {};
  if (!word?.text || !expects) return undefined;
  const own = project.moduleOf(ast.source.path);
  const meaning = (namespace: Namespace, module: Module | undefined): Meaning | undefined =>
    module && { name: word, namespace, module, key: symbolKeyOf(module, namespace, word.text) };
  if (expects.kind === 'recipe') return meaning('recipe', moduleAlong(own, expects.modules));
  if (expects.kind !== 'expression') return undefined;
  if (isCalled(word)) return meaning('function', own);
  return meaning(expects.parameters.includes(word.text) ? 'parameter' : 'variable', own);
}

/** Whether the model chose this definition over others of its name, from other files or for other platforms. */
export function isInEffect({ name, module, item }: Occurrence): boolean {
  const { text } = name;
  const chosen = [
    module.recipes.get(text)?.node,
    module.aliases.get(text)?.node,
    module.assignments.get(text),
    module.functions.get(text),
  ];
  return chosen.some((node) => node === item) || module.modules.get(text)?.declaredAt === name;
}

/** The definition that is in effect, or if none is, all of them. */
export function definitionsOf(project: Project, { key }: Meaning): Occurrence[] {
  const definitions = project.occurrences.filter((occurrence) => occurrence.isDefinition && occurrence.key === key);
  const chosen = definitions.find(isInEffect);
  return chosen ? [chosen] : definitions;
}
