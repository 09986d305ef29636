// Whether a piece of shell text is known to fail as it is written. Only then is a fix for it safe.
import type { SyntaxNode } from 'unbash';
import type { Placed, ShellTree } from '../../syntax/shell-tree.js';
import type { Range } from '../../syntax/stand-in.js';
import { definitionOf, isWhole, type LintedRecipe } from '../project.js';
import { valuesOf } from './hole-values.js';
import type { Script } from './scripts.js';
import { argumentTexts, isInside, nameOf } from './tree.js';

/** A script, or a backtick, which has only a tree. */
export type Code = Pick<Script, 'tree'> & Partial<Pick<Script, 'sigils' | 'inserted'>>;

function holds(outer: Range, inner: Range): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end;
}

function redirectsErrors(node: SyntaxNode): boolean {
  if (node.type === 'Pipeline') return node.operators.includes('|&');
  if (node.type !== 'Redirect') return false;
  return node.operator.includes('&') ? !isToErrors(node) : node.descriptor !== undefined;
}

/** As in `echo failed >&2`. */
function isToErrors({ descriptor, target }: Extract<SyntaxNode, { type: 'Redirect' }>): boolean {
  return descriptor === undefined && target?.text === '2';
}

/** A function may be called anywhere, and `exec` redirects all that follows it. */
function mayHideErrors(range: Range, { nodes }: ShellTree): boolean {
  const isInFunction = nodes.some(({ node }) => node.type === 'Function' && holds(node, range));
  return nodes.some(({ node, parent }) => {
    if (!redirectsErrors(node)) return false;
    const owner = node.type === 'Pipeline' ? node : parent!.node;
    return isInFunction || holds(owner, range) || (owner.type === 'Command' && nameOf(owner) === 'exec');
  });
}

/** The `||` after a test is its other branch. After any other command, the author expects a failure. */
function hasFallback(range: Range, { nodes }: ShellTree): boolean {
  return nodes.some(({ node }) => {
    if (node.type !== 'AndOr') return false;
    const command = node.commands.slice(0, node.operators.lastIndexOf('||') + 1).find((each) => holds(each, range));
    return command !== undefined && !(command.type === 'Command' && ['[', 'test'].includes(nameOf(command) ?? ''));
  });
}

/** Whether a failure at `range` shows as one. A recipe that hides the error, or allows for it, may work as it is. */
export function showsFailure(range: Range, { tree, sigils = '', inserted = '' }: Code): boolean {
  if (/[-?]/.test(sigils) || /[2&]>|\|[|&]/.test(inserted)) return false;
  return !mayHideErrors(range, tree) && !hasFallback(range, tree);
}

function namesNounset(args: readonly string[], sign: '-' | '+'): boolean {
  return args.some((arg, index) =>
    arg === 'nounset' ? args[index - 1]?.startsWith(sign) : arg.startsWith(sign) && /^.[A-Za-z]*u/.test(arg),
  );
}

/** Whether an interpolation before `range` may be a command of any kind, such as `set +u` or `export x=1`. */
function mayRunAnythingBefore(range: Range, { tree, code, recipe, inserted }: Script): boolean {
  const names = tree.commands.flatMap(({ node: { name } }) => (name && name.end <= range.pos ? [name] : []));
  const holes = names.flatMap((name) => code.holesIn(name));
  return /\bset\b/.test(inserted) || valuesOf(holes, recipe).isOpen;
}

/** Whether the shell stops with an error at `range` if the parameter that it reads there is unset. */
export function failsIfUnset(range: Range, script: Script): boolean {
  const { shell, tree, recipe } = script;
  // zsh has variables of its own with common names, and a file that is out of view may set anything.
  if (shell.dialect === 'other' || !isWhole(recipe.module) || mayRunAnythingBefore(range, script)) return false;
  const sets = tree.commands.filter(({ node }) => nameOf(node) === 'set');
  if (sets.some(({ node }) => namesNounset(argumentTexts(node), '+'))) return false;
  const turnsOn = ({ node, parent }: (typeof sets)[number]): boolean =>
    node.end <= range.pos &&
    tree.statements.some((statement) => statement === parent?.node) &&
    namesNounset(argumentTexts(node), '-');
  return (namesNounset(shell.args, '-') || sets.some(turnsOn)) && showsFailure(range, script);
}

/** Whether no run of the recipe can succeed without passing this node. */
export function isAlwaysReached(placed: Placed, { tree, siblings }: Script): boolean {
  const { node } = placed;
  if (siblings.some(({ sigils }) => sigils.includes('?'))) return false;
  if (isInside(placed, 'If', 'Case', 'For', 'ArithmeticFor', 'Select', 'While', 'Function')) return false;
  if (isInside(placed, 'ParameterExpansion', 'TestCommand', 'ArithmeticExpansion', 'ArithmeticCommand')) return false;
  return !tree.nodes.some(({ node: other }) => {
    if (other.type === 'AndOr') return holds(other, node) && !holds(other.commands[0]!, node);
    return other.type === 'Command' && other.end <= node.pos && ['exit', 'exec'].includes(nameOf(other) ?? '');
  });
}

/** Whether the name is a variable whose value is known, and means the same as shell text wherever it stands. */
export function isPlainVariable(name: string, recipe: LintedRecipe): boolean {
  if (definitionOf(name, recipe) !== 'variable') return false;
  const { written, isOpen } = valuesOf([{ expression: recipe.module.model.assignments.get(name)!.value }], recipe);
  return !isOpen && /^[\w./:@+,-]+$/.test(written);
}
