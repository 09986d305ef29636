// The picker's questions about a recipe's parameters.
import { confirm, log, select, text } from '@clack/prompts';
import type { JrError } from '../../diagnostics/error.js';
import { choicesOf } from '../../model/choices.js';
import type { Parameter, Recipe } from '../../model/justfile.js';
import {
  hasEach,
  isOption,
  isPositional,
  isRequired,
  isVariadic,
  optionLabel,
  takesArgument,
} from '../../model/queries.js';
import { checkValue } from '../../run/invoke/parameters.js';
import { printExpression } from '../../syntax/print-expression.js';
import { askForEachValue } from './each.js';
import { answerTo, output } from './prompts.js';

const QUOTED = /(?<=^|[\s=])(["'])(.*?)\1(?=\s|$)/;
const WORD = new RegExp(`(?:${QUOTED.source}|\\S)+`, 'g');

/** Quotes count only around a whole word or after `=`, so `it's` and `C:\temp` stay as they are typed. */
export function splitValues(typed: string): string[] {
  return (typed.match(WORD) ?? []).map((word) => word.replace(QUOTED, '$2'));
}

function takesSeveral(parameter: Parameter): boolean {
  return isVariadic(parameter) || parameter.multiple;
}

function question(parameter: Parameter, hints: readonly (string | false | undefined)[] = []): string {
  const notes = [parameter.help, ...hints].filter(Boolean);
  const name = isOption(parameter) ? optionLabel(parameter) : parameter.name;
  return notes.length > 0 ? `${name} (${notes.join('; ')})` : name;
}

function literalDefault({ default: value }: Parameter): string | undefined {
  return value?.kind === 'string' ? value.value : undefined;
}

function defaultText({ default: value }: Parameter): string {
  return value ? `the default, ${printExpression(value).replace(/\s+/g, ' ')}` : 'none';
}

async function askForChoice(parameter: Parameter, values: readonly string[]): Promise<string[]> {
  const others = values.filter((value) => value !== literalDefault(parameter));
  const options = [
    ...(isRequired(parameter) ? [] : [{ value: [], label: defaultText(parameter) }]),
    ...others.map((value) => ({ value: [value], label: value })),
  ];
  return answerTo(select<string[]>({ message: question(parameter), options, output }));
}

async function askForText(recipe: Recipe, parameter: Parameter): Promise<string[]> {
  const isOptional = !isRequired(parameter);
  const message = question(parameter, [
    takesSeveral(parameter) && 'separate several with spaces',
    parameter.patterns && `must match ${parameter.patterns.join(' or ')}`,
    isOptional && `Enter for ${defaultText(parameter)}`,
  ]);
  const validate = (typed: string | undefined): string | undefined =>
    isOptional || typed?.trim() ? undefined : 'This needs a value.';
  for (;;) {
    const typed = await answerTo(text({ message, validate, output }));
    if (typed.trim() === '') return [];
    const values = takesSeveral(parameter) ? splitValues(typed) : [typed];
    try {
      await checkValue(recipe, parameter, values);
      return values;
    } catch (error) {
      log.error((error as JrError).message, { output });
    }
  }
}

/** None if the user leaves an optional parameter out. */
function askForValues(recipe: Recipe, parameter: Parameter): Promise<string[]> {
  const { values, isComplete } = choicesOf(parameter);
  const isList = isComplete && values.length > 0 && !takesSeveral(parameter);
  return isList ? askForChoice(parameter, values) : askForText(recipe, parameter);
}

async function askForOption(recipe: Recipe, option: Parameter): Promise<string[]> {
  const label = optionLabel(option);
  if (takesArgument(option)) return (await askForValues(recipe, option)).map((value) => `${label}=${value}`);
  if (isRequired(option)) return [label];
  return (await answerTo(confirm({ message: question(option), initialValue: false, output }))) ? [label] : [];
}

async function askForPositionals(recipe: Recipe): Promise<string[]> {
  const given: string[] = [];
  // A command line cannot skip a word, so a default that comes before a given value is written out.
  const skipped: string[] = [];
  for (const parameter of recipe.parameters.filter(isPositional)) {
    const takesEachValue = hasEach(recipe) && parameter === recipe.parameters[0];
    const values = takesEachValue
      ? [await askForEachValue(recipe, question(parameter))]
      : await askForValues(recipe, parameter);
    const fallback = literalDefault(parameter);
    if (values.length > 0) given.push(...skipped.splice(0), ...values);
    else if (fallback === undefined) break;
    else skipped.push(fallback);
  }
  return given;
}

/** The words that follow the recipe's name. */
export async function askForArguments(recipe: Recipe): Promise<string[]> {
  const positionals = await askForPositionals(recipe);
  const options = recipe.parameters.filter(isOption);
  const words: string[] = [];
  for (const option of options) words.push(...(await askForOption(recipe, option)));
  return [...words, ...(options.length > 0 ? ['--'] : []), ...positionals];
}
