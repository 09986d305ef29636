import type { Hover, MarkupKind } from 'vscode-languageserver';
import type { Span } from '../diagnostics/source.js';
import type { Name } from '../syntax/ast.js';
import { contextAt } from './context.js';
import { describeDefinition, describeEntry, describeParameter, markup } from './describe.js';
import { eachValuesAt } from './each-hover.js';
import { definitionsOf, type Meaning, meaningAt, occurrenceAt, type Place } from './lookup.js';
import type { Entry } from '../reference/entry.js';
import { CONSTANT_ENTRIES } from '../reference/functions.js';
import { builtinFunctions, EXPRESSION_KEYWORDS, vocabularyFor } from './vocabulary.js';

function describeAmong(entries: readonly Entry[], { text }: Name): string | undefined {
  const entry = entries.find(({ name }) => name === text);
  return entry && describeEntry(entry);
}

function describeMeaning(place: Place, meaning: Meaning): string | undefined {
  const own = occurrenceAt(place);
  const [definition] = own?.isDefinition ? [own] : definitionsOf(place.project, meaning);
  if (definition) return describeDefinition(definition);
  if (meaning.namespace === 'parameter') return describeParameter(meaning.name.text, undefined);
  if (meaning.namespace === 'recipe') return undefined;
  const builtins = meaning.namespace === 'function' ? builtinFunctions() : CONSTANT_ENTRIES;
  return describeAmong([...builtins, ...EXPRESSION_KEYWORDS], meaning.name);
}

export function hover(place: Place, format: MarkupKind): Hover | null {
  const answer = (word: Span, value: string | undefined): Hover | null =>
    value === undefined ? null : { contents: markup(value, format), range: place.project.rangeOf(word) };
  const meaning = meaningAt(place);
  if (meaning) return answer(meaning.name, describeMeaning(place, meaning));
  const context = contextAt(place.ast, place.offset);
  const described =
    context &&
    describeAmong(
      context.expects.kind === 'expression' ? EXPRESSION_KEYWORDS : vocabularyFor(context.expects),
      context.word,
    );
  const values = eachValuesAt(place);
  if (values) return answer(values.span, [described, values.markdown].filter(Boolean).join('\n\n'));
  return context ? answer(context.word, described) : null;
}
