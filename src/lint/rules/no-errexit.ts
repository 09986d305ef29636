import type { Statement } from 'unbash';
import { lineOf } from '../../diagnostics/source.js';
import { isShebang } from '../../syntax/line.js';
import type { Placed } from '../../syntax/shell-tree.js';
import { insertion, lineEndOf } from '../edits.js';
import type { Fix, Problem } from '../finding.js';
import { setsErrexit } from '../shell/dialect.js';
import type { Script } from '../shell/scripts.js';
import { argumentTexts, isInside, nameOf, parameterOf } from '../shell/tree.js';
import type { Subject } from '../subject.js';

/** Commands that hardly fail, that only show or ask something, or whose failure is an answer. */
const HARMLESS = new Set(
  `: [ alias break cat clear command continue date declare df diff du echo exec exit export free getopts grep head
  kill killall less local ls mapfile pgrep pkill popd printf ps pwd read readarray readonly return set shift shopt sleep
  tail tee test tput trap true type typeset ulimit umask unset wait which`.split(/\s+/),
);

/** With `set +e` or a trap on `ERR`, the author has thought about failure. A sourced file may have `set -e`. */
function choosesErrexit({ shell, tree, inserted }: Script): boolean {
  if (setsErrexit(shell.args) || /\bset +-\w*e|errexit/.test(inserted)) return true;
  return tree.commands.some(({ node }) => {
    const [name, args] = [nameOf(node), argumentTexts(node)];
    if (name === 'set') return setsErrexit(args.map((arg) => arg.replace(/^\+/, '-')));
    if (name === 'setopt') return args.some((arg) => /^err_?exit$/i.test(arg));
    return name === 'trap' ? args.includes('ERR') : name === 'source' || name === '.';
  });
}

/** Whether the command does work that later commands may rely on. Whoever hides its errors expects it to fail. */
function doesWork(command: Statement['command'], script: Script): boolean {
  if (command.type === 'Pipeline') {
    const last = command.commands.at(-1);
    return last !== undefined && command.prefixes.every(({ type }) => type === 'Time') && doesWork(last, script);
  }
  if (command.type !== 'Command' || !command.name || HARMLESS.has(nameOf(command) ?? '')) return false;
  return !command.redirects.some(({ pos, end }) => /^[2&]> *\/dev\/null/.test(script.code.text.slice(pos, end)));
}

/** Whether the script reads `$?` or has `make || exit`, and so checks the commands that matter to its author. */
function checksByHand(script: Script): boolean {
  return script.tree.nodes.some(({ node }) => {
    if (node.type !== 'AndOr') return parameterOf(node) === '?';
    return node.commands.some((command, index) => node.operators[index] === '||' && doesWork(command, script));
  });
}

/** Whether a later statement follows this one, or follows the `if`, `case` or group that it ends. */
function isFollowed({ node, parent }: Placed): boolean {
  if (!parent || node.type === 'Function') return false;
  const owner = parent.parent?.node;
  if (owner && 'clause' in owner && owner.clause === parent.node) return false;
  if (node.type !== 'Statement' || !('commands' in parent.node)) return isFollowed(parent);
  const next = parent.node.commands.find(({ pos }) => pos >= node.end);
  if (!next) return isFollowed(parent);
  // A bare `exit` passes the status on.
  const command = next.type === 'Statement' ? next.command : undefined;
  return command?.type !== 'Command' || nameOf(command) !== 'exit' || command.args.length > 0;
}

/** The first command whose failure nothing notices. */
function uncheckedStep(script: Script): Placed | undefined {
  return script.tree.nodes.find((placed) => {
    const { node } = placed;
    if (node.type !== 'Statement' || node.background || !doesWork(node.command, script)) return false;
    return !isInside(placed, 'CommandExpansion', 'ProcessSubstitution') && isFollowed(placed);
  });
}

function fixFor({ lines }: Script): Fix {
  const { source, start } = lines.find((line) => line.fragments.length > 0 && !isShebang(line))!;
  const indentation = source.text.slice(source.position(start).lineStart, start);
  return {
    title: 'Add `set -e`',
    edits: [insertion(source, start, `set -e${lineEndOf(source)}${indentation}`)],
    effect: 'ends the script at any command that fails, even a `grep` that finds nothing',
  };
}

export function* noErrexit({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { recipe, code } = script;
    if (!recipe.isScript || choosesErrexit(script) || checksByHand(script)) continue;
    const step = uncheckedStep(script);
    if (!step) continue;
    yield {
      at: isShebang(script.lines[0]) ? code.spanOf({ pos: 0, end: code.text.indexOf('\n') }) : recipe.node.name,
      message: `this script goes on if the command on line ${lineOf(code.spanOf(step.node))} fails`,
      help: 'start it with `set -e`, or put `|| exit` after each command that must succeed',
      fix: fixFor(script),
    };
  }
}
