// The compiler's expressions in their public shape.
import type { Conditional, Expression, StringLiteral } from '../syntax/ast.js';
import type { Places } from './places.js';
import type * as Public from './public.js';

export function stringNode({ span, value, expanded }: StringLiteral, places: Places): Public.StringNode {
  return {
    kind: 'string',
    range: places.range(expanded ? places.backOver(span.start, 'name') : span.start, span.end),
    value,
  };
}

/** Where the last of the nodes ends, or `otherwise` if there are none. */
export function endOf(nodes: readonly { range: Public.Range }[], otherwise: number): number {
  return nodes.at(-1)?.range.end.offset ?? otherwise;
}

function operation(
  parts: readonly (Expression | undefined)[],
  operators: Public.Operator[],
  places: Places,
  leadingSlash?: number,
): Public.Expression {
  const operands = parts.map((part) => optionalNode(part, places));
  const range = places.range(operands[0]?.range.start.offset ?? leadingSlash!, operands.at(-1)!.range.end.offset);
  return { kind: 'operation', range, operators, operands };
}

function conditional(expression: Conditional, places: Places): Public.Expression {
  const branches = expression.branches.map(({ condition, result }) => ({
    condition: expressionNode(condition, places),
    value: expressionNode(result, places),
  }));
  const otherwise = optionalNode(expression.otherwise, places);
  const start = places.backOver(branches[0]!.condition.range.start.offset, 'name');
  const end = places.endOfNext('}', (otherwise ?? branches.at(-1)!.value).range.end.offset);
  return { kind: 'if', range: places.range(start, end), branches, else: otherwise };
}

export function optionalNode(expression: Expression | undefined, places: Places): Public.Expression | null {
  return expression ? expressionNode(expression, places) : null;
}

export function expressionNodes(expressions: readonly Expression[], places: Places): Public.Expression[] {
  return expressions.map((expression) => expressionNode(expression, places));
}

export function expressionNode(expression: Expression, places: Places): Public.Expression {
  switch (expression.kind) {
    case 'string':
      return stringNode(expression, places);
    case 'format': {
      const { pieces, interpolations } = expression;
      const range = places.range(places.backOver(pieces[0]!.span.start, 'name'), pieces.at(-1)!.span.end);
      return {
        kind: 'format',
        range,
        strings: pieces.map(({ value }) => value),
        values: expressionNodes(interpolations, places),
      };
    }
    case 'backtick':
      return { kind: 'backtick', range: places.of(expression.span), command: expression.command };
    case 'variable':
      return { kind: 'variable', range: places.of(expression.name), name: expression.name.text };
    case 'call':
    case 'assert': {
      const { name } = expression;
      const given = expression.kind === 'call' ? expression.args : [expression.condition, expression.message];
      const args = expressionNodes(
        given.filter((arg) => arg !== undefined),
        places,
      );
      const range = places.range(name.start, places.endOfNext(')', endOf(args, name.end)));
      return { kind: 'call', range, name: name.text, arguments: args };
    }
    case 'chain': {
      const { operands, operators } = expression;
      return operation(
        operands,
        operators.map(({ kind }) => kind),
        places,
        operators[0]!.start,
      );
    }
    case 'logical':
      return operation(
        expression.operands,
        expression.operands.slice(1).map(() => expression.operator),
        places,
      );
    case 'comparison':
      return operation([expression.left, expression.right], [expression.operator.kind], places);
    case 'conditional':
      return conditional(expression, places);
    case 'group':
    case 'not': {
      const value = expressionNode(expression.inner, places);
      const { start, end } = value.range;
      const last = expression.kind === 'group' ? places.endOfNext(')', end.offset) : end.offset;
      return { kind: expression.kind, range: places.range(places.backOver(start.offset, '(', '!'), last), value };
    }
    case 'list': {
      const { opening, elements } = expression;
      const values = expressionNodes(elements, places);
      return {
        kind: 'list',
        range: places.range(opening.start, places.endOfNext(']', endOf(values, opening.end))),
        values,
      };
    }
  }
}
