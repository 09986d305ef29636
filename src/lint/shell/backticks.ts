// The backticks that run whenever a justfile's variables are evaluated on Linux.
import type { Span } from '../../diagnostics/source.js';
import { childrenOf, type Expression } from '../../syntax/ast.js';
import { isEnabledOn } from '../../syntax/attribute-table.js';
import type { LintedModule } from '../project.js';

/** Where the command of each is written. One behind a condition may be meant for another platform. */
export function backticksOf({ items }: LintedModule): Span[] {
  const commands: Span[] = [];
  const reached = new Set<Expression | undefined>();
  for (const item of items) if (item.kind === 'assignment' && isEnabledOn(item, 'linux')) reached.add(item.value);
  for (const expression of reached) {
    if (expression === undefined || expression.kind === 'conditional' || expression.kind === 'logical') continue;
    for (const child of childrenOf(expression)) reached.add(child);
    if (expression.kind !== 'backtick') continue;
    const { source, start, end } = expression.span;
    const marks = expression.indented ? 3 : 1;
    commands.push({ source, start: start + marks, end: end - marks });
  }
  return commands;
}
