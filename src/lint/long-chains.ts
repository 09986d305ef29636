// just follows a chain by recursion, so there are lengths at which it gives up or runs out of stack. jr has none.
import type { Span } from '../diagnostics/source.js';
import { forEachExpression, variablesIn } from '../evaluate/references.js';
import type { Recipe } from '../model/justfile.js';
import { childrenOf, type Expression, type Item } from '../syntax/ast.js';
import type { Problem } from './finding.js';
import type { LintedModule } from './project.js';

/** just refuses an expression that is nested deeper, and each `||` counts as a level. */
const DEEPEST_EXPRESSION = 256;
/** With Linux's usual 8 MiB of stack, just crashes from about 3,400 dependencies, and later on other chains. */
const LONGEST_CHAIN = 3000;

const WITHOUT_A_LEVEL = new Set<Expression['kind']>(['logical', 'chain', 'comparison', 'not']);

function depthInJust(expression: Expression | undefined): number {
  if (!expression) return 0;
  const isAlternatives = expression.kind === 'logical' && expression.operator === '||';
  const own = WITHOUT_A_LEVEL.has(expression.kind) ? 0 : 1;
  return childrenOf(expression).reduce(
    (deepest, child, index) => Math.max(deepest, depthInJust(child) + (isAlternatives ? index : own)),
    1,
  );
}

function longestRun(expression: Expression | undefined): number {
  if (!expression) return 0;
  const inner = childrenOf(expression).reduce((longest, child) => Math.max(longest, longestRun(child)), 0);
  if (expression.kind === 'conditional') return inner + expression.branches.length;
  return expression.kind === 'chain' || expression.kind === 'logical' ? inner + expression.operands.length : inner;
}

/** The node from which the longest path starts, if that path is too long. Nodes in a circle are left out. */
function startOfLongChain<Node>(nodes: readonly Node[], next: (node: Node) => readonly Node[]): Node | undefined {
  if (nodes.length <= LONGEST_CHAIN) return undefined;
  const rows = new Map(nodes.map((node) => [node, { node, waiting: 0, length: 1, users: [] as Node[] }]));
  for (const row of rows.values())
    for (const target of next(row.node)) if (rows.get(target)?.users.push(row.node)) row.waiting++;
  const ready = [...rows.values()].filter(({ waiting }) => waiting === 0);
  for (const { length, users } of ready) {
    for (const user of users.map((node) => rows.get(node)!)) {
      user.length = length + 1;
      if (--user.waiting === 0) ready.push(user);
    }
  }
  const last = ready.at(-1);
  return last && last.length > LONGEST_CHAIN ? last.node : undefined;
}

function tooLong(at: Span, links: string): Problem {
  const message = `just can crash on a chain of more than 3,000 ${links}, such as the one that starts here`;
  return { at, message, help: 'make the chain shorter' };
}

function expressionsOf(item: Item): Expression[] {
  if (item.kind === 'assignment') return [item.value];
  if (item.kind === 'function') return [item.body];
  if (item.kind === 'setting') return typeof item.value === 'boolean' ? [] : [item.value];
  const expressions: Expression[] = [];
  if (item.kind === 'recipe') forEachExpression(item, false, (expression) => expressions.push(expression));
  return expressions;
}

export function* longChainsIn({ items, model }: LintedModule): Iterable<Problem> {
  for (const item of items) {
    if (!('name' in item)) continue;
    const expressions = expressionsOf(item);
    if (expressions.some((expression) => depthInJust(expression) > DEEPEST_EXPRESSION)) {
      const message = `just cannot read this many values joined by \`||\`; its limit is about ${DEEPEST_EXPRESSION}`;
      yield { at: item.name, message, help: 'put some of them into a variable of their own' };
    } else if (expressions.some((expression) => longestRun(expression) > LONGEST_CHAIN))
      yield tooLong(item.name, 'operators');
  }
  const recipe = startOfLongChain<Recipe>([...model.recipes.values()], ({ dependencies }) =>
    dependencies.map((dependency) => dependency.recipe),
  );
  if (recipe) yield tooLong(recipe.node.name, 'dependencies');
  const { assignments, functions } = model;
  const variable = startOfLongChain([...assignments.values()], ({ value }) =>
    variablesIn(value, functions).flatMap(({ text }) => assignments.get(text) ?? []),
  );
  if (variable) yield tooLong(variable.name, 'variables');
}
