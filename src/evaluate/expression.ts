import { errorAt } from '../diagnostics/error.js';
import { FALSE, fromBoolean, isTrue, joined, type Value } from '../model/value.js';
import type { Assertion, Backtick, Call, Chain, Expression, FormatString, Logical, Name } from '../syntax/ast.js';
import { printExpression } from '../syntax/print-expression.js';
import { unindent } from '../syntax/strings.js';
import { combine, compare, concatenate, withinLimits } from './operators.js';

/** What names, calls and backticks mean. This is all that differs between constants and values at run time. */
export interface Surroundings {
  readonly lists: boolean;
  variable(name: Name): Value | Promise<Value>;
  call(call: Call): Promise<Value>;
  backtick(backtick: Backtick): Promise<Value>;
}

export async function evaluate(expression: Expression, within: Surroundings): Promise<Value> {
  switch (expression.kind) {
    case 'string':
      return [expression.value];
    case 'variable':
      return within.variable(expression.name);
    case 'call':
      return within.call(expression);
    case 'backtick':
      return within.backtick(expression);
    case 'group':
      return evaluate(expression.inner, within);
    case 'not':
      return fromBoolean(!isTrue(await evaluate(expression.inner, within)));
    case 'list':
      return concatenate(await evaluateAll(expression.elements, within), expression.opening);
    case 'format':
      return evaluateFormat(expression, within);
    case 'chain':
      return evaluateChain(expression, within);
    case 'logical':
      return evaluateLogical(expression, within);
    case 'assert':
      return evaluateAssertion(expression, within);
    case 'comparison':
      return fromBoolean(
        await compare(
          expression.operator,
          await evaluate(expression.left, within),
          await evaluate(expression.right, within),
        ),
      );
    case 'conditional':
      for (const { condition, result } of expression.branches) {
        if (isTrue(await evaluate(condition, within))) return evaluate(result, within);
      }
      return expression.otherwise ? evaluate(expression.otherwise, within) : FALSE;
  }
}

/** One after another, since backticks have effects. A missing expression is the empty string. */
export async function evaluateAll(
  expressions: readonly (Expression | undefined)[],
  within: Surroundings,
): Promise<Value[]> {
  const values: Value[] = [];
  for (const expression of expressions) values.push(expression ? await evaluate(expression, within) : ['']);
  return values;
}

async function evaluateFormat(
  { pieces, interpolations, indented }: FormatString,
  within: Surroundings,
): Promise<Value> {
  const values = await evaluateAll(interpolations, within);
  // `+` links the pieces, where `join` would copy them.
  const text = withinLimits(
    pieces.map((piece, index) => piece.value + joined(values[index] ?? [])),
    pieces[0]!.span,
  ).reduce((start, piece) => start + piece);
  return [indented ? unindent(text) : text];
}

async function evaluateChain({ operands, operators }: Chain, within: Surroundings): Promise<Value> {
  const values = await evaluateAll(operands, within);
  return values.reduceRight((right, left, index) => combine(operators[index]!, left, right));
}

async function evaluateLogical({ operator, operands }: Logical, within: Surroundings): Promise<Value> {
  let value = FALSE;
  for (const operand of operands) {
    value = await evaluate(operand, within);
    if (isTrue(value) === (operator === '||')) break;
  }
  return value;
}

async function evaluateAssertion({ name, condition, message }: Assertion, within: Surroundings): Promise<Value> {
  const value = await evaluate(condition, within);
  if (isTrue(value)) return within.lists ? value : [''];
  throw errorAt(
    name,
    `assertion failed: ${message ? joined(await evaluate(message, within)) : `\`${printExpression(condition)}\``}`,
  );
}
