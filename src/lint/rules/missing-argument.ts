import { missedBound } from '../../diagnostics/phrases.js';
import type { Parameter, Recipe } from '../../model/justfile.js';
import { hasEach, isOption, isPositional, isVariadic, mayBeOmitted, optionLabel } from '../../model/queries.js';
import { calledNames, isOneWord } from '../called-names.js';
import type { Problem } from '../finding.js';
import { type Argument, isProbe } from '../nested-call.js';
import { hasNamesake } from '../project.js';
import { literalOf } from '../shell/tree.js';
import type { Subject } from '../subject.js';

/** Undefined if nothing is missing, or the words cannot be counted. */
function missingIn(recipe: Recipe, words: readonly Argument[]): Parameter[] | undefined {
  const { parameters } = recipe;
  const hasOptions = parameters.some(isOption);
  const mayBeOption = (word: Argument): boolean => (literalOf(word) ?? (hasOptions ? '-' : '')).startsWith('-');
  if (!words.every(isOneWord) || words.some(mayBeOption)) return undefined;
  const left = [...parameters.filter(isPositional).slice(words.length), ...parameters.filter(isOption)];
  const givenByEach = hasEach(recipe) ? parameters[0] : undefined;
  const missing = left.filter((parameter) => !mayBeOmitted(parameter) && parameter !== givenByEach);
  return missing.length > 0 ? missing : undefined;
}

function shortfall({ name, parameters }: Recipe, missing: readonly Parameter[], given: number): string {
  if (missing.every(isOption)) return `recipe \`${name}\` needs the option \`${optionLabel(missing[0]!)}\``;
  const positionals = parameters.filter(isPositional);
  const least = positionals.filter((parameter) => !mayBeOmitted(parameter)).length;
  const takes = missedBound(given, least, positionals.some(isVariadic) ? Infinity : positionals.length, 'argument');
  return `recipe \`${name}\` takes ${takes}, but this call gives it ${given}`;
}

export function* missingArgument(subject: Subject): Iterable<Problem> {
  for (const call of subject.calls) {
    const { recipe, word, rest = [] } = calledNames(call, subject).at(-1) ?? {};
    const missing = recipe && missingIn(recipe, rest);
    if (!missing || isProbe(call) || hasNamesake(recipe, subject)) continue;
    yield {
      at: call.script.code.spanOf(word!),
      message: shortfall(recipe, missing, rest.length),
      help: `add a value for \`${missing.map(({ name }) => name).join('` and `')}\``,
    };
  }
}
