/** Each node once: after all that comes `before` it, and ahead of what comes `after`. A chain may have any length. */
export function inOrder<T>(
  starts: readonly T[],
  before: (node: T) => readonly T[],
  after: (node: T) => readonly T[] = () => [],
): T[] {
  const ordered: T[] = [];
  const seen = new Set<T>();
  const stack: { readonly node: T; readonly isDue: boolean }[] = [];
  const visit = (nodes: readonly T[]): void => {
    for (const node of nodes.toReversed()) stack.push({ node, isDue: false });
  };
  visit(starts);
  for (let step = stack.pop(); step; step = stack.pop()) {
    const { node, isDue } = step;
    if (isDue) {
      ordered.push(node);
      visit(after(node));
    } else if (!seen.has(node)) {
      seen.add(node);
      stack.push({ node, isDue: true });
      visit(before(node));
    }
  }
  return ordered;
}
