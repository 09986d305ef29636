// Finds `{{expression}}` in a plain string. To just, a `jr:` value is only text, so the parser has not looked inside.
import { JrError } from '../diagnostics/error.js';
import { Source, type Span, textOf } from '../diagnostics/source.js';
import type { Expression, StringLiteral } from './ast.js';
import { Cursor } from './cursor.js';
import { tokenizeInterpolation } from './lexer.js';
import { parseExpression } from './parse-expression.js';

export interface Interpolation {
  readonly expression: Expression;
  /** The offsets of the braces in the string's value. */
  readonly start: number;
  readonly end: number;
  /** Whether the interpolation starts with `{{{{`, which stands for `{{` as in a recipe line. */
  readonly isEscaped: boolean;
}

function parseAt(source: Source, start: number): { expression: Expression; end: number } | undefined {
  try {
    const cursor = new Cursor(tokenizeInterpolation(source, start));
    cursor.advance();
    const expression = parseExpression(cursor);
    return { expression, end: cursor.expect('}}').end };
  } catch (error) {
    if (error instanceof JrError) return undefined;
    throw error;
  }
}

/** The literal as it is written but without the backslashes of `\"` and `\\`, and the place of each character. */
function unescaped({ span }: StringLiteral): { text: string; offsets: number[] } {
  const written = textOf(span);
  const characters = [...written.matchAll(written.startsWith('"') ? /\\["\\]|[^]/g : /[^]/g)];
  return {
    text: characters.map(([character]) => character.at(-1)).join(''),
    offsets: [...characters.map(({ index }) => span.start + index), span.end],
  };
}

/** Copies a part of the tree, with each of its spans replaced. */
function moved<T>(node: T, move: (span: Span) => Span): T {
  if (typeof node !== 'object' || node === null || node instanceof Source) return node;
  if (Array.isArray(node)) return node.map((element) => moved(element, move)) as T;
  const copy = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, moved(value, move)]));
  return ('source' in node ? { ...copy, ...move(node as unknown as Span) } : copy) as T;
}

/** Braces around anything but an expression are passed over, so `{{a,b},c}` has no interpolation. */
export function interpolationsIn(literal: StringLiteral): Interpolation[] {
  const { value, span } = literal;
  if (!value.includes('{{')) return [];
  const inner = new Source(span.source.path, span.source.label, value);
  const { text, offsets } = unescaped(literal);
  const found: Interpolation[] = [];
  let searchFrom = 0;
  for (let start = value.indexOf('{{'); start >= 0;) {
    const parsed = parseAt(inner, start);
    if (parsed) {
      const at = text.indexOf(value.slice(start, parsed.end), searchFrom);
      const shift = at - start;
      // An escape such as `\n`, or an `x` string, may hide where the expression is written.
      const move = (each: Span): Span =>
        at < 0 ? span : { source: span.source, start: offsets[each.start + shift]!, end: offsets[each.end + shift]! };
      const isEscaped = value.endsWith('{{', start);
      found.push({
        expression: moved(parsed.expression, move),
        start: start - (isEscaped ? 2 : 0),
        end: parsed.end,
        isEscaped,
      });
      searchFrom = Math.max(searchFrom, at + 1);
    }
    start = value.indexOf('{{', parsed?.end ?? start + 1);
  }
  return found;
}
