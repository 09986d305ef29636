import { lines } from '../diagnostics/text.js';
import type { Parameter, Recipe } from '../model/justfile.js';
import { isOption, isPositional, isRequired, isVariadic, takesArgument } from '../model/queries.js';
import { printExpression } from '../syntax/print-expression.js';
import { invokedAs } from '../system/runtime.js';
import { type Paint, SGR } from '../system/style.js';

function placeholder(parameter: Parameter, paint: Paint): string {
  const parts = isVariadic(parameter) ? [parameter.name, '...'] : [parameter.name];
  return (isRequired(parameter) ? parts : ['[', ...parts, ']']).map((part) => paint(SGR.cyan, part)).join('');
}

/** ` jr build [OPTIONS] target [flags...]`, with a space before it. In it, `typed` is how the recipe is named. */
export function synopsis(typed: string, { parameters }: Recipe, paint: Paint): string {
  const words = [` ${invokedAs()}`, typed, ...(parameters.some(isOption) ? ['[OPTIONS]'] : [])].map((word) =>
    paint(SGR.cyan, word),
  );
  return [...words, ...parameters.filter(isPositional).map((parameter) => placeholder(parameter, paint))].join(' ');
}

function optionSwitches(parameter: Parameter, paint: Paint): string {
  const short = parameter.short === undefined ? '  ' : paint(SGR.green, `-${parameter.short}`);
  const long =
    parameter.long === undefined
      ? ''
      : `${parameter.short === undefined ? ' ' : ','} ${paint(SGR.green, `--${parameter.long}`)}`;
  return short + long + (takesArgument(parameter) ? ` ${paint(SGR.cyan, parameter.name)}` : '');
}

function parameterRow(parameter: Parameter, paint: Paint): string {
  const parts = [isOption(parameter) ? optionSwitches(parameter, paint) : placeholder(parameter, paint)];
  if (parameter.help !== undefined) parts.push(parameter.help);
  if (parameter.default && takesArgument(parameter)) parts.push(`[default: ${printExpression(parameter.default)}]`);
  if (parameter.patterns) parts.push(`[pattern: ${parameter.patterns.map((pattern) => `'${pattern}'`).join(' | ')}]`);
  return parts.join(' ');
}

function sections({ parameters }: Recipe): [string, Parameter[]][] {
  return [
    ['Arguments:', parameters.filter(isPositional)],
    ['Options:', parameters.filter(isOption)],
  ];
}

export function recipeUsage(typed: string, recipe: Recipe, paint: Paint): string {
  const blocks = sections(recipe)
    .filter(([, parameters]) => parameters.length > 0)
    .map(([heading, parameters]) =>
      [paint(SGR.boldYellow, heading), ...parameters.map((parameter) => `  ${parameterRow(parameter, paint)}`)].join(
        '\n',
      ),
    );
  return `${[`${paint(SGR.boldYellow, 'Usage:')}${synopsis(typed, recipe, paint)}`, ...blocks].join('\n\n')}\n`;
}

/** `typed` names a recipe of the module as the user would. */
export function moduleUsage(recipes: readonly Recipe[], typed: (recipe: Recipe) => string, paint: Paint): string {
  const blocks = recipes.map((recipe) =>
    [
      ...lines(recipe.doc ?? '').map((line) => ` ${paint(SGR.blue, `# ${line}`)}`),
      synopsis(typed(recipe), recipe, paint),
      ...sections(recipe).flatMap(([, parameters]) =>
        parameters.map((parameter) => `   ${parameterRow(parameter, paint)}`),
      ),
    ]
      .map((row) => `   ${row}\n`)
      .join(''),
  );
  return `${paint(SGR.boldYellow, 'Usage:')}\n${blocks.join('\n')}`;
}
