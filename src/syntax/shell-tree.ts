// unbash's tree as a flat list, for the linter and for quoting arguments.
import { type Command, forEachChild, parse, type ParseError, type Statement, type SyntaxNode } from 'unbash';

export interface Placed<Node extends SyntaxNode = SyntaxNode> {
  readonly node: Node;
  readonly parent: Placed | undefined;
}

export interface ShellTree {
  readonly statements: readonly Statement[];
  /** Every node, in source order. */
  readonly nodes: readonly Placed[];
  readonly commands: readonly Placed<Command>[];
  /** The names of the functions that it defines. */
  readonly functions: ReadonlySet<string>;
  readonly errors: readonly ParseError[];
}

export function shellTreeOf(text: string): ShellTree {
  const script = parse(text);
  const nodes: Placed[] = [];
  const commands: Placed<Command>[] = [];
  const functions = new Set<string>();
  const errors: ParseError[] = [];
  const visit = (node: SyntaxNode, parent: Placed | undefined): void => {
    // Backticks with escapes in them are parsed from a copy, whose offsets mean nothing here.
    if (node.type === 'Script' && node.source !== undefined) return;
    if (node.type === 'Script') for (const error of node.errors ?? []) errors.push(error);
    const placed = { node, parent };
    nodes.push(placed);
    if (node.type === 'Command') commands.push(placed as Placed<Command>);
    if (node.type === 'Function') functions.add(node.name.value);
    forEachChild(node, (child) => visit(child, placed));
  };
  visit(script, undefined);
  return { statements: script.commands, nodes, commands, functions, errors };
}
