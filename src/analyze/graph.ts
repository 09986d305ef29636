export interface Walk<Node, Edge> {
  edges(node: Node): readonly Edge[];
  /** Undefined for an edge that leads out of the graph. */
  target(edge: Edge, from: Node): Node | undefined;
  /** `path` starts at a root and ends at the node that `edge` leaves. If it returns, the edge is skipped. */
  cycle(path: readonly Node[], edge: Edge, target: Node): void;
  /** Called once for each node, after everything that it leads to. */
  finish(node: Node): void;
}

/** A depth-first walk with its own stack, so that a chain of any length fits. */
export function walkDepthFirst<Node, Edge>(roots: Iterable<Node>, walk: Walk<Node, Edge>): void {
  const states = new Map<Node, 'open' | 'done'>();
  const stack: { readonly node: Node; readonly edges: readonly Edge[]; next: number }[] = [];
  const enter = (node: Node): void => {
    const edges = walk.edges(node);
    states.set(node, edges.length > 0 ? 'open' : 'done');
    if (edges.length > 0) stack.push({ node, edges, next: 0 });
    else walk.finish(node);
  };
  for (const root of roots) {
    if (!states.has(root)) enter(root);
    for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
      if (frame.next === frame.edges.length) {
        stack.pop();
        states.set(frame.node, 'done');
        walk.finish(frame.node);
        continue;
      }
      const edge = frame.edges[frame.next++]!;
      const target = walk.target(edge, frame.node);
      if (target === undefined) continue;
      const state = states.get(target);
      if (state === 'open')
        walk.cycle(
          stack.map(({ node }) => node),
          edge,
          target,
        );
      if (state === undefined) enter(target);
    }
  }
}

/** `a -> b -> a`, for a path whose last node leads back to `target`. */
export function describeCycle<Node>(path: readonly Node[], target: Node, name: (node: Node) => string): string {
  return [...path.slice(path.indexOf(target)), target].map(name).join(' -> ');
}

export function sortedByKey<T>(map: ReadonlyMap<string, T>): Map<string, T> {
  const sorted = new Map<string, T>();
  for (const key of [...map.keys()].sort()) sorted.set(key, map.get(key)!);
  return sorted;
}
