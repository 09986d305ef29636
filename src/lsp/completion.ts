import { resolve } from 'node:path';
import { type CompletionItem, CompletionItemKind as Kind, type MarkupKind } from 'vscode-languageserver';
import { inspectedModules } from '../load/inspect.js';
import { splitNeed } from '../load/needs.js';
import { choicesOf } from '../model/choices.js';
import type { Module } from '../model/justfile.js';
import { isOption } from '../model/queries.js';
import { type Context, contextAt, type Expectation, itemBefore, type TypedCall } from './context.js';
import { describeDefinition, describeEntry, describeParameter, docOf, markup } from './describe.js';
import { isInEffect, moduleAlong, type Place } from './lookup.js';
import type { Namespace, Occurrence } from './occurrences.js';
import type { Entry } from '../reference/entry.js';
import { CONSTANT_ENTRIES } from '../reference/functions.js';
import { callStateAt } from './typed-call.js';
import { builtinFunctions, EXPRESSION_KEYWORDS, vocabularyFor } from './vocabulary.js';

export const TRIGGER_CHARACTERS = ['[', '{', ':', '"', "'"];

interface Offer {
  readonly label: string;
  readonly kind: Kind;
  readonly detail?: string | undefined;
  readonly markdown?: string;
}

function entryOffers(entries: readonly Entry[], kind: Kind): Offer[] {
  return entries.map((entry) => ({ label: entry.name, kind, detail: entry.forms[0], markdown: describeEntry(entry) }));
}

function parameterOffers(names: readonly string[]): Offer[] {
  return names.map((label) => ({ label, kind: Kind.Variable, markdown: describeParameter(label, undefined) }));
}

function kindOf({ namespace, item }: Occurrence): Kind {
  if (namespace === 'variable') return Kind.Variable;
  if (namespace === 'function') return Kind.Function;
  return item.kind === 'module' ? Kind.Module : Kind.Method;
}

/** `from` is `elsewhere` for another module, which may have the item at the cursor from a shared file. */
function definitionOffers(
  { project, ast, offset }: Place,
  module: Module | undefined,
  namespace: Namespace,
  from: 'here' | 'elsewhere' | 'command line' = 'here',
): Offer[] {
  // No item may refer to an alias, and only a function may refer to itself.
  const own = from === 'here' ? itemBefore(ast, offset) : undefined;
  const isUsable = ({ item }: Occurrence): boolean =>
    (item.kind !== 'alias' || from === 'command line') && (item.kind === 'function' || item !== own);
  return project.occurrences
    .filter(
      (found) =>
        found.isDefinition && found.module.ast === module?.ast && found.namespace === namespace && isUsable(found),
    )
    .sort((a, b) => Number(isInEffect(b)) - Number(isInEffect(a)))
    .map((definition) => ({
      label: definition.name.text,
      kind: kindOf(definition),
      detail: docOf(definition.item, definition.module),
      markdown: describeDefinition(definition),
    }));
}

/** After `^`, the recipes of any package. After a directory, those of its justfile, if that is loaded. */
function needOffers(place: Place, from: Module, typed: string): Offer[] {
  const { start, path } = splitNeed(typed);
  const directory = resolve(from.directory, start);
  const loaded = start === '' ? [from] : inspectedModules(place.project.inspection);
  // A justfile comes before those of its modules that share its directory.
  const modules = start.endsWith('/') ? loaded.filter((module) => module.directory === directory).slice(0, 1) : loaded;
  const names = path.split('::').slice(0, -1);
  return modules.flatMap((module) =>
    definitionOffers(place, moduleAlong(module, names), 'recipe', start === '' ? 'here' : 'elsewhere'),
  );
}

function callOffers(place: Place, call: TypedCall): Offer[] {
  const state = callStateAt(place, call);
  if (!state) return [];
  if ('module' in state) return definitionOffers(place, state.module, 'recipe', 'command line');
  const parameter = state.recipe.parameters.some(isOption) ? undefined : state.recipe.parameters[state.given.length];
  const each = state.given.length === 0 ? place.project.inspection.valuesOf(state.recipe) : undefined;
  const values = each
    ? each.all.map(({ text }) => text).filter((text) => /^[\w./-]+$/.test(text))
    : (parameter ? choicesOf(parameter).values : []).filter((value) => /^[\w.-]+$/.test(value));
  return values.map((label) => ({ label, kind: Kind.Value }));
}

function groupOffers({ ast, offset }: Place, { recipes }: Module): Offer[] {
  const own = itemBefore(ast, offset);
  const others = [...recipes.values()].filter(({ node }) => node !== own);
  return others.flatMap(({ groups }) => groups.map((label) => ({ label, kind: Kind.Value })));
}

/** What shadows comes first. */
function offersFor(place: Place, expects: Expectation): Offer[] {
  const module = place.project.moduleOf(place.ast.source.path);
  switch (expects.kind) {
    case 'recipe':
      return definitionOffers(place, moduleAlong(module, expects.modules), 'recipe');
    case 'call':
      return callOffers(place, expects);
    case 'need':
      return needOffers(place, module, expects.typed);
    case 'parameter':
      return parameterOffers(expects.parameters);
    case 'variable':
      return [...parameterOffers(expects.parameters), ...definitionOffers(place, module, 'variable')];
    case 'group':
      return groupOffers(place, module);
    case 'expression':
      return [
        ...parameterOffers(expects.parameters),
        ...definitionOffers(place, module, 'variable'),
        ...definitionOffers(place, module, 'function'),
        ...entryOffers(builtinFunctions(), Kind.Function),
        ...entryOffers(CONSTANT_ENTRIES, Kind.Constant),
        ...entryOffers(EXPRESSION_KEYWORDS, Kind.Keyword),
      ];
    default:
      return entryOffers(vocabularyFor(expects), expects.kind === 'keyword' ? Kind.Keyword : Kind.Property);
  }
}

/** A list that opens by itself after `build:` or `if a {` would only swallow the Enter that follows. */
function isWanted(trigger: string | undefined, { ast, offset }: Place, { expects }: Context): boolean {
  const isDoubled = ast.source.text[offset - 2] === trigger;
  if (trigger === ':') return isDoubled || expects.kind === 'extension';
  if (trigger === '{') return isDoubled;
  if (trigger === '[') return expects.kind === 'attribute';
  return trigger === undefined || ['extension', 'rule', 'group', 'parameter', 'recipe', 'need'].includes(expects.kind);
}

/** `trigger` is the character that made the editor ask, if one did. */
export function completions(place: Place, trigger: string | undefined, format: MarkupKind): CompletionItem[] {
  const context = contextAt(place.ast, place.offset);
  if (!context || !isWanted(trigger, place, context)) return [];
  // Editors disagree on whether `-` and `:` are part of a word, so each item says what it replaces.
  const range = place.project.rangeOf({ ...context.word, end: place.offset });
  const items = new Map<string, CompletionItem>();
  for (const { label, kind, detail, markdown } of offersFor(place, context.expects)) {
    const key = `${kind === Kind.Function} ${label}`;
    if (items.has(key)) continue;
    items.set(key, {
      label,
      kind,
      sortText: String(items.size).padStart(5, '0'),
      textEdit: { range, newText: label },
      ...(detail !== undefined && { detail }),
      ...(markdown !== undefined && { documentation: markup(markdown, format) }),
    });
  }
  return [...items.values()];
}
