// The questions that several rules ask of a shell text's tree.
import type { Command, SyntaxNode, Word } from 'unbash';
import { type Placed, type ShellTree, shellTreeOf } from '../../syntax/shell-tree.js';
import { STAND_IN } from '../../syntax/stand-in.js';

/** Undefined if the text is nested too deeply to tell. */
export function parseShell(text: string): ShellTree | undefined {
  try {
    const tree = shellTreeOf(text);
    return tree.errors.some(({ message }) => message.startsWith('maximum ')) ? undefined : tree;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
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
