import type { Command, SyntaxNode } from 'unbash';
import { textOf } from '../../diagnostics/source.js';
import type { Placed } from '../../syntax/shell-tree.js';
import { addedAttribute } from '../edits.js';
import type { Fix, Problem } from '../finding.js';
import { hasPositionalArguments } from '../project.js';
import { failsIfUnset } from '../shell/failure.js';
import { mentions, valuesOf } from '../shell/hole-values.js';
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

/** Whether the recipe may read its arguments in a way that works without any, as `"$@"`, `$0` and `${1:-x}` do. */
function mayDoWithoutArguments({ recipe, siblings }: Script): boolean {
  const reads =
    /\$\{?[#0@*!]|\$\{\d+[^\d}]|\b(?:shift|getopts|source|eval)\b|\b(?:for|select) +\w+\b(?! +in\b)|(?:^|[\s;&(])\. /;
  return siblings.some(({ code }) => reads.test(code.text) || valuesOf(code.holes, recipe).written.includes('$'));
}

/** The attribute holds for the whole recipe, so each use of an argument in it must fail now. */
function fixFor(script: Script, scripts: readonly Script[]): Fix {
  const { recipe, siblings } = script;
  const parsed = scripts.filter((each) => each.recipe === recipe);
  const allFail = parsed.every((each) =>
    each.tree.nodes.every(({ node }) => argumentReadBy(node) === undefined || failsIfUnset(node, each)),
  );
  // PowerShell and cmd would take the arguments for a part of each line.
  const hasOtherShell = recipe.module.items.some(
    (item) =>
      item.kind === 'setting' &&
      item.setting.endsWith('shell') &&
      (item.setting !== 'shell' || item.attributes.length > 0),
  );
  return {
    title: 'Add `[positional-arguments]`',
    edits: [addedAttribute(recipe.node, '[positional-arguments]')],
    isSafe: allFail && parsed.length === siblings.length && !hasOtherShell && !mayDoWithoutArguments(script),
    effect: 'changes `$0`, `$1` and `$@` in the whole recipe',
  };
}

function argumentReadBy(node: SyntaxNode): string | undefined {
  const name = node.type === 'ArithmeticWord' ? /^\$(\d)$/.exec(node.value)?.[1] : parameterOf(node);
  return name !== undefined && /^(?:[1-9]\d*|[@*#])$/.test(name) ? name : undefined;
}

export function* noPositionalArguments({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { code, recipe, tree } = script;
    if (!/\$\{?#?[1-9@*#]/.test(code.text) || hasPositionalArguments(recipe) || makesArguments(script)) continue;
    const reported = new Set<string>();
    for (const placed of tree.nodes) {
      const { node } = placed;
      const name = argumentReadBy(node);
      if (name === undefined || reported.has(name)) continue;
      if (isInside(placed, 'Function') || isHarmless(placed, script)) continue;
      reported.add(name);
      const at = code.spanOf(node);
      const isForAnother = /^(?:[gmn]?awk|sed|perl)$/.test(commandAround(placed)) || isInside(placed, 'HereDoc');
      const hasParameters = recipe.node.parameters.length > 0;
      const enabling = hasParameters
        ? 'add `[positional-arguments]`, or use a parameter by its name in `{{…}}`'
        : 'give the recipe parameters, such as `*args`, and add `[positional-arguments]`';
      yield {
        at,
        message: `\`${textOf(at)}\` has nothing to read, because the shell is given no arguments`,
        help: isForAnother ? `write \`\\$\` if the shell is to leave it alone; otherwise ${enabling}` : enabling,
        fix: hasParameters && !isForAnother ? fixFor(script, scripts) : undefined,
      };
    }
  }
}
