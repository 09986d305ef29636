import { JrError } from '../../diagnostics/error.js';
import { count, ticked } from '../../diagnostics/phrases.js';
import type { Evaluator } from '../../evaluate/evaluator.js';
import { evaluateAll } from '../../evaluate/expression.js';
import type { Dependency, Parameter, Recipe } from '../../model/justfile.js';
import { isVariadic, mayBeOmitted } from '../../model/queries.js';
import { joined, type Value } from '../../model/value.js';
import { compileRegex } from '../../system/regex.js';
import type { Invocation } from './arguments.js';

export async function checkValue(recipe: Recipe, { name, min, max, patterns }: Parameter, value: Value): Promise<void> {
  const subject = `parameter \`${name}\` of recipe \`${recipe.name}\``;
  if (min !== undefined && value.length < min)
    throw new JrError(`${subject} takes at least ${min}, but is given ${count(value.length, 'value')}`);
  if (max !== undefined && value.length > max)
    throw new JrError(`${subject} takes at most ${max}, but is given ${count(value.length, 'value')}`);
  if (!patterns) return;
  const regexes = await Promise.all(patterns.map((pattern) => compileRegex(`^(?:${pattern})$`)));
  const mismatch = value.find((text) => !regexes.some((regex) => regex.isMatch(text)));
  if (mismatch !== undefined)
    throw new JrError(`${subject} must match ${ticked(patterns, 'or')}, but is given \`${mismatch}\``);
}

async function valueOf(
  parameter: Parameter,
  given: Value,
  { recipe, switched }: Invocation,
  evaluator: Evaluator,
): Promise<Value> {
  if (parameter.value && switched?.has(parameter)) {
    const value = await evaluator.value(parameter.value);
    return given.flatMap(() => value);
  }
  if (given.length > 0) return given;
  if (parameter.default) return evaluator.value(parameter.default);
  if (mayBeOmitted(parameter)) return [];
  throw new JrError(
    `parameter \`${parameter.name}\` of recipe \`${recipe.name}\` needs a value, but is given an empty list`,
  );
}

/** Binds each parameter in the evaluator's scope. Returns the values as `$1`, `$2` and so on would see them. */
export async function bindParameters(invocation: Invocation, evaluator: Evaluator): Promise<string[]> {
  const { recipe, args } = invocation;
  const positional: Value[] = [];
  for (const [index, parameter] of recipe.parameters.entries()) {
    const value = await valueOf(parameter, args[index] ?? [], invocation, evaluator);
    await checkValue(recipe, parameter, value);
    evaluator.scope.bind(parameter.name, evaluator.lists ? value : [joined(value)], parameter.exported);
    positional.push(isVariadic(parameter) || parameter.multiple ? value : [joined(value)]);
  }
  return positional.flat();
}

/** Shares out the values of a dependency's arguments. */
export function invocationWith(recipe: Recipe, given: readonly Value[]): Invocation {
  const args = recipe.parameters.map((parameter, index) =>
    isVariadic(parameter) ? given.slice(index).flat() : (given[index] ?? []),
  );
  return { recipe, args };
}

/** Returns undefined unless the dependency's arguments are all plain strings. */
export function literalInvocationOf({ recipe, node }: Dependency): Invocation | undefined {
  const literals = node.args.flatMap((argument) => (argument.kind === 'string' ? [[argument.value]] : []));
  return literals.length === node.args.length ? invocationWith(recipe, literals) : undefined;
}

/** The invocations that a dependency stands for: one, or for a mapped dependency, one for each element. */
export async function invocationsOf({ node, recipe }: Dependency, evaluator: Evaluator): Promise<Invocation[]> {
  const values = await evaluateAll(node.args, evaluator);
  const { starred } = node;
  const calls = starred === undefined ? [values] : values[starred]!.map((element) => values.with(starred, [element]));
  return calls.map((given) => invocationWith(recipe, given));
}
