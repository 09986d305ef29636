import { missedBound, ticked } from '../../diagnostics/phrases.js';
import { textOf } from '../../diagnostics/source.js';
import type { Parameter, Recipe } from '../../model/justfile.js';
import {
  hasEach,
  isOption,
  isPositional,
  isVariadic,
  mayBeOmitted,
  optionLabel,
  takesArgument,
} from '../../model/queries.js';
import type { Argument } from '../call-words.js';
import { type CalledName, calledNames, isOneWord, type OptionByPosition, optionByPosition } from '../called-names.js';
import type { Problem } from '../finding.js';
import { isProbe, type NestedCall } from '../nested-call.js';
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

function passedByPosition({ name }: Recipe, { word, options }: OptionByPosition, call: NestedCall): Problem {
  const at = call.script.code.spanOf(word);
  const written = textOf(at);
  const spellings = options.map((option) => optionLabel(option) + (takesArgument(option) ? ` ${written}` : ''));
  return {
    at,
    message: `recipe \`${name}\` has no positional parameter for \`${written}\`, so it is read as the name of a recipe`,
    help: `to pass it as an option, write ${ticked(spellings, 'or')}`,
  };
}

function problemWith(called: CalledName, call: NestedCall, subject: Subject): Problem | undefined {
  const { recipe, word, rest, taken } = called;
  if (!recipe) return undefined;
  const byPosition = optionByPosition(called, call);
  const given = rest.slice(0, taken);
  const missing = missingIn(recipe, given);
  if (!(byPosition ?? missing) || hasNamesake(recipe, subject)) return undefined;
  if (byPosition) return passedByPosition(recipe, byPosition, call);
  return {
    at: call.script.code.spanOf(word),
    message: shortfall(recipe, missing!, given.length),
    help: `add a value for \`${missing!.map(({ name }) => name).join('` and `')}\``,
  };
}

export function* missingArgument(subject: Subject): Iterable<Problem> {
  for (const call of subject.calls) {
    if (call.purpose !== 'run' || isProbe(call)) continue;
    yield* calledNames(call, subject).flatMap((called) => problemWith(called, call, subject) ?? []);
  }
}
