// unbash's tree as a flat list, and the questions that several rules ask of it.
import { type Command, forEachChild, parse, type ParseError, type Statement, type SyntaxNode, type Word } from 'unbash';
import { STAND_IN } from './text.js';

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

/** Undefined if the text is nested too deeply to tell. */
export function parseShell(text: string): ShellTree | undefined {
  try {
    const tree = flatten(text);
    return tree.errors.some(({ message }) => message.startsWith('maximum ')) ? undefined : tree;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function flatten(text: string): ShellTree {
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

export function isInside({ parent }: Placed, ...types: SyntaxNode['type'][]): boolean {
  for (let at = parent; at; at = at.parent) if (types.includes(at.node.type)) return true;
  return false;
}

/** The value of a word that nothing expands in. */
export function literalOf(word: Word | Command['args'][number] | undefined): string | undefined {
  if (word?.type !== 'Word' || word.text.includes(STAND_IN)) return undefined;
  return /[$`*?[{~]/.test(word.text) && word.text !== '[' ? undefined : word.value;
}

export function nameOf(command: Command): string | undefined {
  return literalOf(command.name);
}

export function argumentTexts({ args }: Command): string[] {
  return args.map((arg) => (arg.type === 'Word' ? arg.value : arg.text));
}

/** The parameter that `$x` or `${x…}` reads. */
export function parameterOf(node: SyntaxNode): string | undefined {
  if (node.type === 'SimpleExpansion') return node.text.slice(1);
  return node.type === 'ParameterExpansion' ? node.parameter : undefined;
}

/** Whether it is `${x:-…}` or the like, whose author expects that the parameter may be unset. */
export function allowsForUnset(node: SyntaxNode): boolean {
  return node.type === 'ParameterExpansion' && node.operation?.type === 'Default';
}
