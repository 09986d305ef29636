// A rename changes only the calls that are certain. This file finds the old name in text that may be a call too.
import { lineOf, type Span, textOf } from '../diagnostics/source.js';
import { programEndsIn } from '../lint/may-call.js';
import type { LintedModule } from '../lint/project.js';
import { referencesIn } from '../lint/references.js';
import { subjectOf } from '../lint/subject.js';
import { firstFew } from '../model/each.js';
import type { Item } from '../syntax/ast.js';
import { argAttribute } from '../syntax/attribute-table.js';
import type { Reference } from './navigation.js';
import { comparePlaces } from './occurrences.js';
import type { Project } from './project.js';

/** The rest of a command. A quote does not end it, since it may open an argument as well as close the command. */
const ARGUMENTS = /(?:\\\r?\n|[^\n;&|])*/y;
/** The name of the recipe is a variable, or comes from `xargs`. */
const COMPUTED_NAME = /^(?:\(\))?[ )}"']*(?: +-[\w-]+)*(?: +["']?(?:[\w-]+::)*[${]|\s*$)/;

/** How a command line writes the name. Undefined for what it cannot name. */
function patternFor({ name: { text }, namespace, item }: Reference): RegExp | undefined {
  if (namespace === 'recipe') return new RegExp(`(?<![\\w$.-])${text}(?![\\w/=-]|\\.\\w)`, 'g');
  if (namespace === 'variable')
    return new RegExp(`(?<![\\w$.-])${text}(?==)|(?<=--(?:set|evaluate) +(?:[\\w-]+::)*)${text}(?![\\w-])`, 'g');
  // A bare `long` names the option after its parameter.
  const long = 'attributes' in item && item.kind === 'recipe' && argAttribute(item, text)?.keys.get('long');
  const isOwnOption = namespace === 'parameter' && long && long.value === undefined;
  return isOwnOption ? new RegExp(`(?<=--)${text}(?![\\w-])`, 'g') : undefined;
}

/** The stretches of text from which a call in the item may take a name. */
function callTextIn(item: Item, module: LintedModule): Span[] {
  const { source, start, end } = item.span;
  const commands = programEndsIn(textOf(item.span), module).map((offset) => {
    ARGUMENTS.lastIndex = start + offset;
    return {
      source,
      start: start + offset,
      end: Math.min(end, start + offset + ARGUMENTS.exec(source.text)![0].length),
    };
  });
  if (item.kind !== 'recipe' || !commands.some((command) => COMPUTED_NAME.test(textOf(command)))) return commands;
  const variables = referencesIn(item).flatMap(({ name, isLocal }) =>
    isLocal ? [] : (module.model.assignments.get(name)?.span ?? []),
  );
  // A dependency may hand the recipe a name as an argument.
  const callers = module.items.filter(
    (other) =>
      other.kind === 'recipe' &&
      other.dependencies.some(({ path, args }) => args.length > 0 && path.at(-1)!.text === item.name.text),
  );
  const headers = callers.map(({ span }) => span);
  return [item.span, ...variables, ...headers];
}

function possibleCallsIn(project: Project, pattern: RegExp): Span[] {
  const known = new Set(project.occurrences.map(({ name }) => `${name.start} ${name.source.path}`));
  const stretches = subjectOf(project.inspection).modules.flatMap((module) =>
    module.items
      .filter(({ kind }) => kind === 'recipe' || kind === 'assignment' || kind === 'function')
      .flatMap((item) => callTextIn(item, module)),
  );
  return stretches.flatMap((span) =>
    [...textOf(span).matchAll(pattern)]
      .map(({ index }) => ({ source: span.source, start: span.start + index, end: span.start + index }))
      .filter(({ source, start }) => !known.has(`${start} ${source.path}`)),
  );
}

/** The message is one line that starts with what matters, since some editors show it in their status line. */
export function possibleCallsWarning(
  references: readonly Reference[],
  projects: readonly Project[],
): string | undefined {
  const definition = references.find(({ isDefinition }) => isDefinition);
  const pattern = definition && patternFor(definition);
  if (!pattern) return undefined;
  const spans = projects.flatMap((project) => possibleCallsIn(project, pattern)).sort(comparePlaces);
  const places = [...new Set(spans.map((span) => `${span.source.label}:${lineOf(span)}`))];
  if (places.length === 0) return undefined;
  return `\`${definition.name.text}\` was not renamed at ${firstFew(places, 10)}, where it may be part of a call`;
}
