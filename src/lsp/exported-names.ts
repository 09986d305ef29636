// An exported name may be read in text that jr does not understand, where a rename would leave it behind.
import { type Span, textOf } from '../diagnostics/source.js';
import { isExportedVariable } from '../model/queries.js';
import type { Reference } from './navigation.js';

function isExported({ name, namespace, item, module, isDefinition }: Reference): boolean {
  if (!isDefinition || !('attributes' in item)) return false;
  if (item.kind === 'assignment') return isExportedVariable(item, module.settings);
  if (item.kind !== 'recipe' || namespace !== 'parameter') return false;
  return module.settings.export || item.parameters.some((each) => each.name === name && each.exported);
}

/** The text that runs with the name in its environment. A nested call takes a parameter into other recipes. */
function reachOf({ namespace, item, project }: Reference): Span[] {
  const isLocal = namespace === 'parameter' && !/\b(?:just|jr)\b|just_executable/.test(textOf(item.span));
  if (isLocal) return [item.span];
  const items = project.inspection.files.flatMap(({ ast }) => ast.items);
  return items.filter(({ kind }) => kind !== 'comment').map(({ span }) => span);
}

/** As in `${who}`, `$env:who`, `%who%`, `environ['who']` and `docker run -e WHO`, but not `echo who is it`. */
function mayRead({ source, start }: Span, name: string): boolean {
  const before = source.text.slice(source.position(start).lineStart, start);
  return !/[a-z]/.test(name) || /(?:[$%]|\$\{[#!]?|-e +)$|\(\(|env/i.test(before);
}

/** A mention of the exported name that is not among its `references`, nor any other name of the justfile. */
export function mentionLeftBehind(references: readonly Reference[]): Span | undefined {
  for (const definition of references.filter(isExported)) {
    const { text } = definition.name;
    const namesakes = definition.project.occurrences.filter(({ name }) => name.text === text);
    for (const { source, start, end } of reachOf(definition)) {
      for (const { index } of source.text.slice(start, end).matchAll(new RegExp(`(?<!\\w)${text}(?!\\w)`, 'g'))) {
        const mention = { source, start: start + index, end: start + index + text.length };
        const isKnown = namesakes.some(({ name }) => name.source === source && name.start === mention.start);
        if (!isKnown && mayRead(mention, text)) return mention;
      }
    }
  }
  return undefined;
}
