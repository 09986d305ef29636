import { lines } from '../diagnostics/text.js';
import type { KnownValues } from '../load/known-values.js';
import type { Parameter, Recipe } from '../model/justfile.js';
import { hasEach, isOption, isPositional, isRequired, isVariadic, takesArgument } from '../model/queries.js';
import { printExpression } from '../syntax/print-expression.js';
import { invokedAs } from '../system/runtime.js';
import { type Paint, SGR } from '../system/style.js';
import { eachNote, valueRows } from './each.js';

function takesEachValue(parameter: Parameter, recipe: Recipe): boolean {
  return hasEach(recipe) && parameter === recipe.parameters[0];
}

/** A command line cannot leave out the value of `jr:each` if an argument has to follow it. */
function mayLeaveOut(parameter: Parameter, recipe: Recipe): boolean {
  if (!takesEachValue(parameter, recipe)) return !isRequired(parameter);
  return !recipe.parameters.slice(1).filter(isPositional).some(isRequired);
}

function placeholder(parameter: Parameter, recipe: Recipe, paint: Paint): string {
  const parts = isVariadic(parameter) ? [parameter.name, '...'] : [parameter.name];
  return (mayLeaveOut(parameter, recipe) ? ['[', ...parts, ']'] : parts).map((part) => paint(SGR.cyan, part)).join('');
}

/** ` jr build [OPTIONS] target [flags...]`, with a space before it. In it, `typed` is how the recipe is named. */
export function synopsis(typed: string, recipe: Recipe, paint: Paint): string {
  const { parameters } = recipe;
  const words = [` ${invokedAs()}`, typed, ...(parameters.some(isOption) ? ['[OPTIONS]'] : [])].map((word) =>
    paint(SGR.cyan, word),
  );
  return [...words, ...parameters.filter(isPositional).map((parameter) => placeholder(parameter, recipe, paint))].join(
    ' ',
  );
}

function optionSwitches(parameter: Parameter, paint: Paint): string {
  const short = parameter.short === undefined ? '  ' : paint(SGR.green, `-${parameter.short}`);
  const long =
    parameter.long === undefined
      ? ''
      : `${parameter.short === undefined ? ' ' : ','} ${paint(SGR.green, `--${parameter.long}`)}`;
  return short + long + (takesArgument(parameter) ? ` ${paint(SGR.cyan, parameter.name)}` : '');
}

function parameterRow(parameter: Parameter, recipe: Recipe, paint: Paint): string {
  const parts = [isOption(parameter) ? optionSwitches(parameter, paint) : placeholder(parameter, recipe, paint)];
  if (parameter.help !== undefined) parts.push(parameter.help);
  if (takesEachValue(parameter, recipe))
    parts.push(`[${mayLeaveOut(parameter, recipe) ? 'leave it out or ' : ''}write '*' to run all values]`);
  else if (parameter.default && takesArgument(parameter))
    parts.push(`[default: ${printExpression(parameter.default)}]`);
  if (parameter.patterns) parts.push(`[pattern: ${parameter.patterns.map((pattern) => `'${pattern}'`).join(' | ')}]`);
  return parts.join(' ');
}

function sections({ parameters }: Recipe): [string, Parameter[]][] {
  return [
    ['Arguments:', parameters.filter(isPositional)],
    ['Options:', parameters.filter(isOption)],
  ];
}

export function recipeUsage(typed: string, recipe: Recipe, paint: Paint, valuesOf: KnownValues): string {
  const block = (heading: string, rows: readonly string[]): string =>
    [paint(SGR.boldYellow, heading), ...rows.map((row) => `  ${row}`)].join('\n');
  const blocks = sections(recipe)
    .filter(([, parameters]) => parameters.length > 0)
    .map(([heading, parameters]) =>
      block(
        heading,
        parameters.map((parameter) => parameterRow(parameter, recipe, paint)),
      ),
    );
  if (hasEach(recipe))
    blocks.push(block(`Values of ${recipe.parameters[0]!.name}:`, valueRows(recipe, valuesOf(recipe))));
  return `${[`${paint(SGR.boldYellow, 'Usage:')}${synopsis(typed, recipe, paint)}`, ...blocks].join('\n\n')}\n`;
}

/** `typed` names a recipe of the module as the user would. */
export function moduleUsage(
  recipes: readonly Recipe[],
  typed: (recipe: Recipe) => string,
  paint: Paint,
  valuesOf: KnownValues,
): string {
  const blocks = recipes.map((recipe) =>
    [
      ...lines(recipe.doc ?? '').map((line) => ` ${paint(SGR.blue, `# ${line}`)}`),
      synopsis(typed(recipe), recipe, paint),
      ...sections(recipe).flatMap(([, parameters]) =>
        parameters.map((parameter) => `   ${parameterRow(parameter, recipe, paint)}`),
      ),
      ...(hasEach(recipe) ? [`   ${eachNote(recipe, valuesOf(recipe))}`] : []),
    ]
      .map((row) => `   ${row}\n`)
      .join(''),
  );
  return `${paint(SGR.boldYellow, 'Usage:')}\n${blocks.join('\n')}`;
}
