// Evaluates the `{{…}}` in a job's `jr:` values.
import { declarationsOf } from '../../analyze/declarations.js';
import { extensionsOf } from '../../analyze/extensions.js';
import { JrError } from '../../diagnostics/error.js';
import type { Evaluator } from '../../evaluate/evaluator.js';
import { variablesIn } from '../../evaluate/references.js';
import type { Extensions, Template } from '../../model/justfile.js';
import { isVariadic, parameterIndexOf } from '../../model/queries.js';
import { checkLinePattern } from '../../model/service.js';
import { joined, type Value } from '../../model/value.js';
import type { Expression, StringLiteral } from '../../syntax/ast.js';
import { hasValuePieces } from '../invoke/arguments.js';
import type { Job } from './job.js';
import { commandAfter } from './linewise.js';
import { faultOfOutput, patternOf, type PatternPart } from './patterns.js';
import { piecesOfValue } from './pieces.js';
import type { CommandPiece } from './quoting.js';

const COMMAND_PROBE = 'command:';

export async function textOfTemplate({ parts }: Template, evaluator: Evaluator): Promise<string> {
  let text = '';
  for (const part of parts) text += typeof part === 'string' ? part : joined(await evaluator.value(part));
  return text;
}

/** A `command:` probe is a line for the recipe's shell, so its arguments are quoted as those of any line. */
async function textOfProbe(job: Job, template: Template): Promise<string> {
  const [first] = template.parts;
  if (typeof first !== 'string' || !first.startsWith(COMMAND_PROBE)) return textOfTemplate(template, job.evaluator);
  const pieces: CommandPiece[] = [];
  for (const part of template.parts) {
    if (typeof part === 'string') pieces.push({ text: part, isTyped: false });
    else pieces.push(...(await piecesOfValue(job, part, joined(await job.evaluator.value(part)))));
  }
  return commandAfter(COMMAND_PROBE, pieces, job);
}

/** A variadic parameter stands for each of its arguments, even without `set lists`. */
async function elementsOf({ invocation, evaluator }: Job, expression: Expression): Promise<Value> {
  const { recipe, args, typed } = invocation;
  const index = parameterIndexOf(expression, recipe);
  const value = await evaluator.value(expression);
  if (index < 0 || evaluator.lists || !isVariadic(recipe.parameters[index]!)) return value;
  const words = typed?.[index]?.filter(({ text, isTyped }) => isTyped || text !== ' ').map(({ text }) => text);
  return words ?? (args[index]!.length > 0 ? args[index]! : value);
}

/**
 * An argument is the name of a file. The exception is a `*` or `?` in an input, which the recipe's shell expands too
 * unless the argument is quoted.
 */
function kindOf({ invocation }: Job, expression: Expression, text: string, { kind }: Template): PatternPart['kind'] {
  const { recipe, args, typed } = invocation;
  const names = variablesIn(expression, recipe.module.functions).map((name) => name.text);
  const given = [...recipe.parameters.keys()].filter(
    (index) => args[index]!.length > 0 && names.includes(recipe.parameters[index]!.name),
  );
  const isExpanded = kind === 'input' && /[*?]/.test(text) && !given.some((index) => typed?.[index]);
  return given.length === 0 || isExpanded ? 'value' : 'name';
}

/** The parts of each element of the expression's value. What is made from a value of `jr:each` is always a name. */
async function partsOf(job: Job, expression: Expression, template: Template): Promise<PatternPart[][]> {
  const elements = await elementsOf(job, expression);
  const pieces = hasValuePieces(job.invocation) ? await piecesOfValue(job, expression, joined(elements)) : [];
  if (!pieces.some(({ from }) => from))
    return (elements.length > 0 ? elements : ['']).map((text) => [
      { text, kind: kindOf(job, expression, text, template) },
    ]);
  if (elements.length > 1) return elements.map((text) => [{ text, kind: 'name' }]);
  return [pieces.map(({ text, isTyped }) => ({ text, kind: isTyped ? 'name' : 'value' }))];
}

/** One pattern for each element of a list. */
async function patternsOf(job: Job, template: Template, { value, span }: StringLiteral): Promise<string[]> {
  let choices: PatternPart[][] = [[]];
  for (const part of template.parts) {
    const next: PatternPart[][] =
      typeof part === 'string' ? [[{ text: part, kind: 'written' }]] : await partsOf(job, part, template);
    choices = choices.flatMap((earlier) => next.map((each) => [...earlier, ...each]));
  }
  const directory = await job.workingDirectory();
  return choices.flatMap((parts) => {
    const pattern = patternOf(parts, job.recipe, directory);
    const fault = template.kind === 'output' ? faultOfOutput(pattern, parts, job.recipe, directory) : undefined;
    if (fault === undefined) return pattern === '' ? [] : [pattern];
    throw new JrError(`the output \`${value}\` of recipe \`${job.recipe.name}\` ${fault}`, {
      at: span,
      kind: 'bad-call',
      help: pattern === '' ? undefined : `the output evaluates to \`${pattern}\``,
    });
  });
}

async function valuesOf(job: Job, literal: StringLiteral): Promise<string[]> {
  const template = job.recipe.extensions.templates.get(literal);
  switch (template?.kind) {
    case undefined:
      return [literal.value];
    case 'dotenv':
      return [];
    case 'input':
    case 'output':
      return patternsOf(job, template, literal);
    case 'probe':
      return [await textOfProbe(job, template)];
    case 'text':
      return [await textOfTemplate(template, job.evaluator)];
  }
}

/** The recipe's extensions, as if the values had been written out. The files of `jr:dotenv` are loaded by then. */
export async function evaluateExtensions(job: Job): Promise<Extensions> {
  const { node, extensions } = job.recipe;
  const declarations = [];
  for (const declaration of declarationsOf(node)) {
    const values: StringLiteral[] = [];
    for (const literal of declaration.values)
      for (const value of await valuesOf(job, literal)) values.push({ ...literal, value });
    declarations.push({ ...declaration, values });
  }
  try {
    const evaluated = extensionsOf(declarations, extensions.cleanUps);
    if (evaluated.service) await checkLinePattern(evaluated.service);
    return evaluated;
  } catch (error) {
    throw error instanceof JrError ? error.with({ kind: 'bad-call' }) : error;
  }
}
