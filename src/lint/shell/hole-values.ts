// What can be told about the value of a `{{…}}` without evaluating it.
import { childrenOf, type Expression } from '../../syntax/ast.js';
import type { LintedRecipe } from '../project.js';
import type { Hole } from './text.js';

export interface HoleValues {
  /** Every string that may go into the values, one to a line. */
  readonly written: string;
  /** Whether an argument, a command's output or a function's result may go into them too. */
  readonly isOpen: boolean;
}

export function valuesOf(holes: readonly Pick<Hole, 'expression'>[], { node, module }: LintedRecipe): HoleValues {
  const texts: string[] = [];
  let isOpen = false;
  const reached = new Set<Expression | undefined>(holes.map(({ expression }) => expression));
  for (const expression of reached) {
    if (expression === undefined) continue;
    if (expression.kind === 'string') texts.push(expression.value);
    if (expression.kind === 'format') for (const { value } of expression.pieces) texts.push(value);
    if (expression.kind === 'backtick' || expression.kind === 'call') isOpen = true;
    if (expression.kind === 'call') reached.add(module.model.functions.get(expression.name.text)?.body);
    if (expression.kind === 'variable') {
      const parameter = node.parameters.find(({ name }) => name.text === expression.name.text);
      const assignment = module.model.assignments.get(expression.name.text);
      isOpen ||= parameter !== undefined || assignment === undefined;
      reached.add(parameter?.default).add(assignment?.value);
    }
    // The text of a command is no part of its output.
    if (expression.kind === 'call' && expression.name.text === 'shell') continue;
    for (const child of childrenOf(expression)) reached.add(child);
  }
  return { written: texts.join('\n'), isOpen };
}

/** Whether `word`, which is a name, stands in `text` on its own. */
export function mentions(text: string, word: string): boolean {
  return text.includes(word) && text.split(/[^\w-]+/).includes(word);
}
