import { JrError } from '../../diagnostics/error.js';
import { count, ticked } from '../../diagnostics/phrases.js';
import type { Evaluator } from '../../evaluate/evaluator.js';
import { evaluateAll } from '../../evaluate/expression.js';
import type { Dependency, Parameter, Recipe } from '../../model/justfile.js';
import { isVariadic, mayBeOmitted } from '../../model/queries.js';
import { joined, type Value } from '../../model/value.js';
import { compileRegex } from '../../system/regex.js';
import { type Invocation, type Piece, withValue } from './arguments.js';
import { noteSecretArguments } from './secrets.js';
import { typedForDependency, typedPiecesOf } from './typed.js';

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

/** Binds the parameters in the evaluator's scope. `values` gains their values, and those that it has are kept. */
export async function bindParameters(
  invocation: Invocation,
  evaluator: Evaluator,
  values: Map<Parameter, Value>,
  isWanted: (parameter: Parameter) => boolean = () => true,
): Promise<void> {
  const { recipe, args } = invocation;
  for (const [index, parameter] of recipe.parameters.entries()) {
    if (!isWanted(parameter)) continue;
    const value = values.get(parameter) ?? (await valueOf(parameter, args[index] ?? [], invocation, evaluator));
    values.set(parameter, value);
    evaluator.scope.bind(parameter.name, evaluator.lists ? value : [joined(value)], parameter.exported);
    await checkValue(recipe, parameter, value);
  }
}

/** The values as `$1`, `$2` and so on see them. */
export function positionalValues({ parameters }: Recipe, values: ReadonlyMap<Parameter, Value>): string[] {
  return parameters.flatMap((parameter) => {
    const value = values.get(parameter)!;
    return isVariadic(parameter) || parameter.multiple ? value : [joined(value)];
  });
}

/** Shares out the values of a dependency's arguments. */
export function invocationWith(recipe: Recipe, given: readonly Value[], typed?: Invocation['typed']): Invocation {
  const args = recipe.parameters.map((parameter, index) =>
    isVariadic(parameter) ? given.slice(index).flat() : (given[index] ?? []),
  );
  return withValue({ recipe, args, typed });
}

/** Returns undefined unless the dependency's arguments are all plain strings, apart from a value of `jr:each`. */
export function literalInvocationOf({ recipe, node }: Dependency): Invocation | undefined {
  const literals = node.args.flatMap((argument, index) => {
    if (index === 0 && recipe.value) return [[recipe.value.text]];
    return argument.kind === 'string' ? [[argument.value]] : [];
  });
  return literals.length === node.args.length ? invocationWith(recipe, literals) : undefined;
}

/** The invocations that a dependency stands for: one, or for a mapped dependency, one for each element. */
export async function invocationsOf(
  { node, recipe }: Dependency,
  caller: Invocation,
  evaluator: Evaluator,
): Promise<Invocation[]> {
  const values = await evaluateAll(node.args, evaluator);
  const { starred } = node;
  const calls = starred === undefined ? [values] : values[starred]!.map((element) => values.with(starred, [element]));
  const pieces: (readonly Piece[] | undefined)[] = [];
  for (const [index, expression] of caller.typed ? node.args.entries() : [])
    pieces.push(await typedPiecesOf(expression, joined(values[index]!), caller, evaluator));
  const invocations = calls.flatMap((given) => {
    const typed = caller.typed && typedForDependency(recipe.parameters, pieces, starred, given);
    const called = recipe.copiesFor?.(joined(given[0]!)) ?? [recipe];
    return called.map((each) => invocationWith(each, given, typed));
  });
  for (const each of invocations) if (each.recipe.extensions.secrets.length > 0) noteSecretArguments(each);
  return invocations;
}
