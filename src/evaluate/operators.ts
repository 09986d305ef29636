import { tooLong } from '../diagnostics/bounded-text.js';
import { errorAt, placed } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import type { Span } from '../diagnostics/source.js';
import { showValue, type Value } from '../model/value.js';
import type { Chain, Comparison } from '../syntax/ast.js';
import { compileRegex } from '../system/regex.js';

/** A few lines that each double a value would otherwise exhaust memory. */
export function withinLimits(value: Value, at: Span): Value {
  if (value.reduce((total, text) => total + text.length, 0) > LIMITS.builtLength) throw placed(tooLong(), at);
  return value;
}

export function concatenate(values: readonly Value[], at: Span): Value {
  if (values.reduce((total, value) => total + value.length, 0) > LIMITS.listLength)
    throw errorAt(at, `this list is longer than the limit of ${LIMITS.listLength} strings`);
  return withinLimits(values.flat(), at);
}

/** `+` and `/` pair up the elements of two lists, or one string with each element of a list. */
export function combine(operator: Chain['operators'][number], left: Value, right: Value): Value {
  const { kind } = operator;
  if (kind === '++') return concatenate([left, right], operator);
  if ((left.length === 0) !== (right.length === 0))
    throw errorAt(operator, `\`${kind}\` cannot pair up an empty list with a value`);
  if (left.length > 1 && right.length > 1 && left.length !== right.length) {
    throw errorAt(
      operator,
      `\`${kind}\` cannot pair up lists of different lengths: ${showValue(left)} ${kind} ${showValue(right)}`,
    );
  }
  const separator = kind === '/' ? '/' : '';
  const longer = left.length > right.length ? left : right;
  return withinLimits(
    longer.map((_, index) => (left[index] ?? left[0]!) + separator + (right[index] ?? right[0]!)),
    operator,
  );
}

export async function compare(operator: Comparison['operator'], left: Value, right: Value): Promise<boolean> {
  const { kind } = operator;
  if (kind === '==' || kind === '!=')
    return (left.length === right.length && left.every((text, index) => text === right[index])) === (kind === '==');
  const patterns = await Promise.all(right.map(compileRegex)).catch((error: unknown) =>
    Promise.reject(placed(error, operator)),
  );
  return left.some((text) => patterns.some((pattern) => pattern.isMatch(text))) === (kind === '=~');
}
