import { errorAt } from '../diagnostics/error.js';
import { LIMITS } from '../diagnostics/limits.js';
import { textOf } from '../diagnostics/source.js';
import type { Chain, Comparison, Conditional, Expression, StringLiteral } from './ast.js';
import { type Cursor, fitted } from './cursor.js';
import { expandShellString, processEscapes, unindent } from './strings.js';
import type { Token } from './token.js';

const LIST_FUNCTIONS = new Set(['bool', 'join_list', 'num_jobs', 'show', 'split', 'which']);

/** expression : conjunction ('||' conjunction)*. In a condition, a comparison needs no `set lists`. */
export function parseExpression(cursor: Cursor, isCondition: boolean = false): Expression {
  if (cursor.depth === LIMITS.expressionDepth)
    throw errorAt(cursor.next, `expressions may nest at most ${LIMITS.expressionDepth} deep`);
  if (isLoneOperand(cursor)) return cursor.next.kind === 'string' ? parseString(cursor) : parseNamed(cursor);
  cursor.depth++;
  let expression = parseConjunction(cursor, isCondition);
  if (cursor.next.kind === '||') expression = parseLogical(cursor, '||', expression, parseConjunction, isCondition);
  cursor.depth--;
  return expression;
}

/** Most expressions are one name or one string, which need not pass through every rule below. */
function isLoneOperand(cursor: Cursor): boolean {
  const { kind } = cursor.next;
  if (kind !== 'string' && (kind !== 'name' || cursor.atKeyword('if'))) return false;
  const after = cursor.peek(1).kind;
  return after === '}}' || after === ')' || after === ',' || after === 'eol';
}

/** conjunction : comparison ('&&' comparison)* */
function parseConjunction(cursor: Cursor, isCondition: boolean): Expression {
  const first = parseComparison(cursor, isCondition);
  if (cursor.next.kind !== '&&') return first;
  return parseLogical(cursor, '&&', first, parseComparison, isCondition);
}

function parseLogical(
  cursor: Cursor,
  operator: '&&' | '||',
  first: Expression,
  operand: typeof parseComparison,
  isCondition: boolean,
): Expression {
  const operands = [first];
  while (cursor.at(operator)) {
    cursor.needsLists(cursor.advance(), `the \`${operator}\` operator`);
    operands.push(operand(cursor, isCondition));
  }
  return { kind: 'logical', operator, operands };
}

/** comparison : chain (('==' | '!=' | '=~' | '!~') chain)? */
function parseComparison(cursor: Cursor, isCondition: boolean): Expression {
  const left = parseChain(cursor);
  const { kind } = cursor.next;
  if (kind !== '==' && kind !== '!=' && kind !== '=~' && kind !== '!~') return left;
  const operator = cursor.advance() as Comparison['operator'];
  if (!isCondition) cursor.needsLists(operator, 'a comparison outside `if` and `assert`');
  return { kind: 'comparison', operator, left, right: parseChain(cursor) };
}

/** chain : conditional | value (('+' | '/' | '++') chain)? | '/' chain */
function parseChain(cursor: Cursor): Expression {
  let last = parseLink(cursor);
  if (!continuesChain(cursor, last)) return last!;
  const operands = [last];
  const operators: Chain['operators'][number][] = [];
  do {
    if (cursor.at('++')) cursor.needsLists(cursor.next, 'the `++` operator');
    operators.push(cursor.advance() as Chain['operators'][number]);
    last = parseLink(cursor);
    operands.push(last);
  } while (continuesChain(cursor, last));
  return { kind: 'chain', operands: fitted(operands), operators: fitted(operators) };
}

/** An operand of a chain. Undefined before a leading `/`. */
function parseLink(cursor: Cursor): Expression | undefined {
  if (cursor.atKeyword('if')) return parseConditional(cursor);
  return cursor.at('/') ? undefined : parseValue(cursor);
}

function continuesChain({ next: { kind } }: Cursor, last: Expression | undefined): boolean {
  return (kind === '+' || kind === '/' || kind === '++') && last?.kind !== 'conditional';
}

function parseCondition(cursor: Cursor): Expression {
  const first = cursor.next;
  const condition = parseExpression(cursor, true);
  if (condition.kind !== 'comparison')
    cursor.needsLists(first, 'an `if` or `assert` condition that is not a comparison');
  return condition;
}

/** block : '{' expression '}' */
function parseBlock(cursor: Cursor): Expression {
  cursor.expect('{');
  const expression = parseExpression(cursor);
  cursor.expect('}');
  return expression;
}

/** conditional : 'if' expression block ('else' (conditional | block))? */
function parseConditional(cursor: Cursor): Conditional {
  const branches: Conditional['branches'][number][] = [];
  for (;;) {
    const keyword = cursor.advance();
    branches.push({ condition: parseCondition(cursor), result: parseBlock(cursor) });
    if (!cursor.atKeyword('else')) {
      cursor.needsLists(keyword, '`if` without `else`');
      return { kind: 'conditional', branches, otherwise: undefined };
    }
    cursor.advance();
    if (!cursor.atKeyword('if')) return { kind: 'conditional', branches, otherwise: parseBlock(cursor) };
  }
}

/** value : '!'* operand */
export function parseValue(cursor: Cursor): Expression {
  let negations = 0;
  for (; cursor.at('!'); negations++) {
    if (negations === LIMITS.negations)
      throw errorAt(cursor.next, `\`!\` may be repeated at most ${LIMITS.negations} times`);
    cursor.needsLists(cursor.advance(), 'the `!` operator');
  }
  let value = parseOperand(cursor);
  while (negations-- > 0) value = { kind: 'not', inner: value };
  return value;
}

/** operand : string | format | BACKTICK | assert | call | NAME | '(' expression ')' | '[' expressions ']' */
function parseOperand(cursor: Cursor): Expression {
  if (cursor.at('string')) return parseString(cursor);
  if (cursor.at('name')) {
    if (atPrefix(cursor, 'x')) return parseString(cursor);
    return atPrefix(cursor, 'f') ? parseFormatString(cursor) : parseNamed(cursor);
  }
  if (cursor.at('backtick')) return backtick(cursor.advance());
  if (cursor.at('[')) {
    const opening = cursor.advance();
    cursor.needsLists(opening, 'a list');
    return { kind: 'list', opening, elements: cursor.separated(']', () => parseExpression(cursor)) };
  }
  if (!cursor.accept('('))
    throw cursor.unexpected(
      'a value',
      cursor.at('comment') && cursor.depth > 1 ? 'comments are not allowed inside brackets' : undefined,
    );
  const inner = parseExpression(cursor);
  cursor.expect(')');
  return { kind: 'group', inner };
}

/** assert : 'assert' '(' expression (',' expression)? ')'    call : NAME '(' expressions ')' */
function parseNamed(cursor: Cursor): Expression {
  const name = cursor.name();
  if (name.text === 'assert') {
    cursor.expect('(');
    const condition = parseCondition(cursor);
    const message = cursor.accept(',') && parseExpression(cursor);
    cursor.expect(')');
    return { kind: 'assert', name, condition, message };
  }
  if (!cursor.accept('(')) return { kind: 'variable', name };
  const args = cursor.separated(')', () => parseExpression(cursor));
  if (LIST_FUNCTIONS.has(name.text))
    cursor.listFeatures.push({ span: name, description: `\`${name.text}()\``, functionName: name.text });
  return { kind: 'call', name, args };
}

export function atPrefix(cursor: Cursor, prefix: 'f' | 'x'): boolean {
  if (!cursor.atKeyword(prefix)) return false;
  const { kind, start } = cursor.peek(1);
  return start === cursor.next.end && (kind === 'string' || kind === 'format-start');
}

function quoteOf({ source: { text }, start }: Token): string {
  const mark = text[start]!;
  return text[start + 1] === mark && text[start + 2] === mark ? mark.repeat(3) : mark;
}

function contentsOf(token: Token, quote: string): string {
  const opening = token.kind === 'format-middle' || token.kind === 'format-end' ? 2 : quote.length;
  const closing = token.kind === 'format-start' || token.kind === 'format-middle' ? 2 : quote.length;
  return token.source.text.slice(token.start + opening, token.end - closing);
}

function backtick(token: Token): Expression {
  const quote = quoteOf(token);
  const indented = quote.length === 3;
  const command = indented ? unindent(contentsOf(token, quote)) : contentsOf(token, quote);
  if (command.startsWith('#!'))
    throw errorAt(
      token,
      'a backtick cannot start with `#!`',
      'backticks always run in the shell; scripts belong in recipes',
    );
  return { kind: 'backtick', span: token, command, indented };
}

/** string : 'x'? STRING */
export function parseString(cursor: Cursor): StringLiteral {
  const prefix = cursor.accept('name');
  if (prefix && textOf(prefix) !== 'x')
    throw errorAt(prefix, `expected a string, with or without the prefix \`x\`, but found \`${textOf(prefix)}\``);
  const token = cursor.expect('string');
  const quote = quoteOf(token);
  let value = contentsOf(token, quote);
  if (quote.length === 3) value = unindent(value);
  if (quote[0] === '"') value = processEscapes(value, token);
  if (prefix) value = expandShellString(value, token);
  return { kind: 'string', span: token, value, expanded: prefix !== undefined };
}

/** format : 'f' (STRING | FORMAT-START expression (FORMAT-MIDDLE expression)* FORMAT-END) */
function parseFormatString(cursor: Cursor): Expression {
  cursor.advance();
  const quote = quoteOf(cursor.next);
  const pieces: StringLiteral[] = [];
  const interpolations: Expression[] = [];
  for (;;) {
    const token = cursor.advance();
    const text = contentsOf(token, quote).replaceAll('{{{{', '{{');
    pieces.push({
      kind: 'string',
      span: token,
      value: quote[0] === '"' ? processEscapes(text, token) : text,
      expanded: false,
    });
    if (token.kind === 'string' || token.kind === 'format-end')
      return { kind: 'format', pieces, interpolations, indented: quote.length === 3 };
    interpolations.push(parseExpression(cursor));
    if (!cursor.at('format-middle') && !cursor.at('format-end')) throw cursor.unexpected("'}}'");
  }
}
