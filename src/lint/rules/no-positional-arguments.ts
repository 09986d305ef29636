import type { Command } from 'unbash';
import { textOf } from '../../diagnostics/source.js';
import type { Placed } from '../../syntax/shell-tree.js';
import { addedAttribute } from '../edits.js';
import type { Problem } from '../finding.js';
import { hasPositionalArguments } from '../project.js';
import { mentions } from '../shell/hole-values.js';
import type { Script } from '../shell/scripts.js';
import { allowsForUnset, argumentTexts, isInside, nameOf, parameterOf } from '../shell/tree.js';
import type { Subject } from '../subject.js';

const ONLY_READ_A_PATH = new Set(['basename', 'dirname', 'echo', 'printf', 'readlink', 'realpath']);

function startsItself(command: Command): boolean {
  if (command.name?.value === '$0') return true;
  return argumentTexts(command).includes('$0') && !ONLY_READ_A_PATH.has(nameOf(command) ?? '');
}

/** As `set -- a b` and `set a b` do, but not `set -eo pipefail`. */
function setsArguments(command: Command): boolean {
  const args = argumentTexts(command);
  if (nameOf(command) === 'eval') return /\bset\b/.test(args.join(' '));
  const isOption = (arg: string, index: number): boolean =>
    /^[-+]\w/.test(arg) || /^[-+]\w*o$/.test(args[index - 1] ?? '');
  return nameOf(command) === 'set' && !args.every(isOption);
}

function makesArguments({ tree, inserted, recipe }: Script): boolean {
  if (mentions(inserted, 'set') || /\(\)\s*\{/.test(inserted)) return true;
  return tree.commands.some(({ node }) => setsArguments(node) || (recipe.isScript && startsItself(node)));
}

function commandAround(placed: Placed): string {
  for (let at = placed.parent; at; at = at.parent) if (at.node.type === 'Command') return nameOf(at.node) ?? '';
  return '';
}

/** Without parameters, `${1:-x}`, `$#` and a script's closing `main "$@"` are habit, and do no harm. */
function isHarmless(placed: Placed, { recipe, tree, code }: Script): boolean {
  // `${1:-{{name}}}` gets the parameter after all.
  if (allowsForUnset(placed.node) && code.holesIn(placed.node).length > 0) return true;
  if (recipe.node.parameters.length > 0) return false;
  return allowsForUnset(placed.node) || parameterOf(placed.node) === '#' || tree.functions.has(commandAround(placed));
}

export function* noPositionalArguments({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { code, recipe, tree } = script;
    if (!/\$\{?#?[1-9@*#]/.test(code.text) || hasPositionalArguments(recipe) || makesArguments(script)) continue;
    const reported = new Set<string>();
    for (const placed of tree.nodes) {
      const { node } = placed;
      const name = node.type === 'ArithmeticWord' ? /^\$(\d)$/.exec(node.value)?.[1] : parameterOf(node);
      if (name === undefined || !/^(?:[1-9]\d*|[@*#])$/.test(name) || reported.has(name)) continue;
      if (isInside(placed, 'Function') || isHarmless(placed, script)) continue;
      reported.add(name);
      const at = code.spanOf(node);
      const isForAnother = /^(?:[gmn]?awk|sed|perl)$/.test(commandAround(placed)) || isInside(placed, 'HereDoc');
      const hasParameters = recipe.node.parameters.length > 0;
      const enabling = hasParameters
        ? 'add `[positional-arguments]`, or use a parameter by its name in `{{…}}`'
        : 'give the recipe parameters, such as `*args`, and add `[positional-arguments]`';
      const edits = [addedAttribute(recipe.node, '[positional-arguments]')];
      yield {
        at,
        message: `\`${textOf(at)}\` has nothing to read, because the shell is given no arguments`,
        help: isForAnother ? `write \`\\$\` if the shell is to leave it alone; otherwise ${enabling}` : enabling,
        fix: hasParameters && !isForAnother ? { title: 'Add `[positional-arguments]`', edits } : undefined,
      };
    }
  }
}
