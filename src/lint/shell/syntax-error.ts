// Whether what unbash rejects is certain to be rejected by the real shell, whatever the interpolations become.
import type { ParseError } from 'unbash';
import type { ShellTree } from '../../syntax/shell-tree.js';
import type { LintedRecipe } from '../project.js';
import { mayBeOnlyForWindows, type Shell } from './dialect.js';
import { valuesOf } from './hole-values.js';
import type { ShellText } from './text.js';
import { isInside, nameOf, parseShell } from './tree.js';

interface Input {
  readonly recipe: LintedRecipe;
  readonly shell: Shell;
  readonly code: ShellText;
}

const SYNTAX = /['"`;&|(){}#\\]|<<|\b(?:if|then|else|elif|fi|for|while|until|do|done|case|esac|in)\b/;
const STARTS_COMMAND = /(?:^|[;&|({\n]|\b(?:then|do|else))\s*$/;

export const EXTGLOB_IS_OFF = 'extended glob';

/** unbash always reads `!(x)` as a pattern. bash does only once it has been told to, on an earlier line. */
function disabledExtglob({ shell, code }: Input, { nodes }: ShellTree): ParseError | undefined {
  if (shell.dialect !== 'bash' || shell.args.includes('extglob')) return undefined;
  const glob = nodes.find((placed) => placed.node.type === 'ExtendedGlob');
  if (glob?.parent?.parent?.node.type !== 'Command' || isInside(glob, 'CommandExpansion')) return undefined;
  const before = code.text.slice(0, code.text.lastIndexOf('\n', glob.node.pos) + 1);
  const isArgument = glob.parent.parent.node.name !== glob.parent.node;
  return isArgument && !/extglob|^\s*(?:\.|source) /m.test(before)
    ? { message: EXTGLOB_IS_OFF, pos: glob.node.pos }
    : undefined;
}

function holesMayMend({ code, recipe }: Input): boolean {
  if (code.holes.length === 0) return false;
  if (SYNTAX.test(valuesOf(code.holes, recipe).written)) return true;
  if (parseShell(code.textWith(''))?.errors.length === 0) return true;
  // An unknown value where a command starts may be the head or the tail of a compound command.
  const isCommand = code.holes.some(
    (hole) => STARTS_COMMAND.test(code.text.slice(0, hole.pos).slice(-40)) && valuesOf([hole], recipe).isOpen,
  );
  const mends = (standIn: string): boolean => parseShell(code.textWith(standIn))?.errors.length === 0;
  return isCommand && ['x;', 'if x', 'if x; then', 'while x', 'while x; do', 'x; fi', 'x; done'].some(mends);
}

/** PowerShell escapes quotes in another way, and an interpolation may bring the other half of a pair. */
export function mayCloseItsQuotes({ code, recipe }: Input, { message }: ParseError): boolean {
  if (!/quote|backtick/.test(message)) return false;
  return mayBeOnlyForWindows(recipe) || /['"`]/.test(valuesOf(code.holes, recipe).written);
}

/** A script may leave before the shell gets to the rest, which is then data or another language. */
function leavesBefore({ pos }: ParseError, { statements }: ShellTree, text: string): boolean {
  return statements.some(({ command, end }) => {
    if (command.type !== 'Command' || !text.slice(end, pos).includes('\n')) return false;
    return nameOf(command) === 'exit' || (nameOf(command) === 'exec' && command.args.length > 0);
  });
}

export function syntaxErrorOf(input: Input, tree: ShellTree): ParseError | undefined {
  const { shell, code } = input;
  const error = tree.errors[0] ?? disabledExtglob(input, tree);
  if (!error || shell.dialect === 'other' || mayBeOnlyForWindows(input.recipe)) return undefined;
  // dash takes any command as the body of a function.
  if (
    shell.dialect === 'dash' &&
    /^\s*[\w-]+\s*\(\s*\)\s*\S/m.test(code.text) &&
    error.message.includes('function body')
  )
    return undefined;
  // An alias can stand for any syntax.
  if (tree.commands.some(({ node }) => nameOf(node) === 'alias') && code.text.includes('\n')) return undefined;
  return leavesBefore(error, tree, code.text) || holesMayMend(input) ? undefined : error;
}
