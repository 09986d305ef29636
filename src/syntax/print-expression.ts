import { textOf } from '../diagnostics/source.js';
import type { Expression } from './ast.js';

function printAll(expressions: readonly Expression[], separator: string): string {
  return expressions.map(printExpression).join(separator);
}

/** The canonical text of an expression. Strings stay as they were typed. */
export function printExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'string':
      return (expression.expanded ? 'x' : '') + textOf(expression.span);
    case 'backtick':
      return textOf(expression.span);
    case 'variable':
      return expression.name.text;
    case 'format':
      return `f${expression.pieces.map((piece, index) => (index === 0 ? '' : ` ${printExpression(expression.interpolations[index - 1]!)} `) + textOf(piece.span)).join('')}`;
    case 'call':
      return `${expression.name.text}(${printAll(expression.args, ', ')})`;
    case 'chain':
      return expression.operands
        .flatMap((operand, index) => [operand && printExpression(operand), expression.operators[index]?.kind])
        .filter(Boolean)
        .join(' ');
    case 'logical':
      return printAll(expression.operands, ` ${expression.operator} `);
    case 'comparison':
      return printAll([expression.left, expression.right], ` ${expression.operator.kind} `);
    case 'conditional': {
      const branches = expression.branches.map(
        ({ condition, result }) => `if ${printExpression(condition)} { ${printExpression(result)} }`,
      );
      const { otherwise } = expression;
      if (otherwise)
        branches.push(
          otherwise.kind === 'conditional' ? printExpression(otherwise) : `{ ${printExpression(otherwise)} }`,
        );
      return branches.join(' else ');
    }
    case 'assert':
      return `assert(${printAll(expression.message ? [expression.condition, expression.message] : [expression.condition], ', ')})`;
    case 'group':
      return `(${printExpression(expression.inner)})`;
    case 'not':
      return `!${printExpression(expression.inner)}`;
    case 'list':
      return `[${printAll(expression.elements, ', ')}]`;
  }
}
