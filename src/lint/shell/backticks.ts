// The backticks that a justfile's variables run on Linux.
import { type Span, textOf } from '../../diagnostics/source.js';
import { type AssignmentNode, childrenOf, type Expression } from '../../syntax/ast.js';
import { isEnabledOn } from '../../syntax/attribute-table.js';
import type { ShellTree } from '../../syntax/shell-tree.js';
import type { Range } from '../../syntax/stand-in.js';
import type { LintedModule } from '../project.js';
import { parseShell } from './tree.js';

export interface ParsedBacktick {
  readonly assignment: AssignmentNode;
  readonly text: string;
  readonly tree: ShellTree;
  /** One behind a condition may be meant for another platform. */
  readonly isConditional: boolean;
  spanOf(range: Range): Span;
}

function backticksIn(
  expression: Expression | undefined,
  assignment: AssignmentNode,
  isConditional: boolean,
): ParsedBacktick[] {
  if (expression === undefined) return [];
  if (expression.kind !== 'backtick') {
    const decides = isConditional || expression.kind === 'conditional' || expression.kind === 'logical';
    return childrenOf(expression).flatMap((child) => backticksIn(child, assignment, decides));
  }
  const { source, start, end } = expression.span;
  const marks = expression.indented ? 3 : 1;
  const text = textOf({ source, start: start + marks, end: end - marks });
  const tree = parseShell(text);
  const spanOf = (range: Range): Span => ({ source, start: start + marks + range.pos, end: start + marks + range.end });
  return tree?.errors.length === 0 ? [{ assignment, text, tree, isConditional, spanOf }] : [];
}

/** Those that the shell can parse. */
export function backticksOf({ items }: LintedModule): ParsedBacktick[] {
  return items.flatMap((item) =>
    item.kind === 'assignment' && isEnabledOn(item, 'linux') ? backticksIn(item.value, item, false) : [],
  );
}
