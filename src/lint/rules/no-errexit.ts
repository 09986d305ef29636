import { isShebang } from '../../syntax/line.js';
import type { Placed } from '../../syntax/shell-tree.js';
import { insertion, lineEndOf } from '../edits.js';
import type { Fix, Problem } from '../finding.js';
import { setsErrexit } from '../shell/dialect.js';
import type { Script } from '../shell/scripts.js';
import { argumentTexts, isInside, nameOf } from '../shell/tree.js';
import type { Subject } from '../subject.js';

/** With `set +e` or a trap on `ERR`, the author has thought about failure. */
function handlesFailure({ shell, tree, inserted }: Script): boolean {
  if (setsErrexit(shell.args) || /\bset +-\w*e|errexit/.test(inserted)) return true;
  return tree.commands.some(({ node }) => {
    const args = argumentTexts(node);
    if (nameOf(node) === 'set') return setsErrexit(args.map((arg) => arg.replace(/^\+/, '-')));
    if (nameOf(node) === 'setopt') return args.some((arg) => /^err_?exit$/i.test(arg));
    return nameOf(node) === 'trap' && args.includes('ERR');
  });
}

function isStep({ node }: Placed): boolean {
  if (node.type !== 'Statement') return false;
  const { command } = node;
  if (command.type === 'Command') return nameOf(command) !== 'set';
  return command.type === 'Pipeline' || command.type === 'AndOr';
}

/** Whether another command runs after some command, whatever its status. */
function hasSeveralSteps({ tree }: Script): boolean {
  const steps = tree.nodes.filter((placed) => isStep(placed) && !isInside(placed, 'CommandExpansion'));
  const isCondition = ({ parent }: Placed): boolean => {
    const owner = parent?.parent?.node;
    return owner !== undefined && 'clause' in owner && owner.clause === parent!.node;
  };
  return steps.filter((step) => !isCondition(step)).length > 1;
}

function fixFor({ lines }: Script): Fix {
  const { source, start } = lines.find((line) => line.fragments.length > 0 && !isShebang(line))!;
  const indentation = source.text.slice(source.position(start).lineStart, start);
  return { title: 'Add `set -e`', edits: [insertion(source, start, `set -e${lineEndOf(source)}${indentation}`)] };
}

export function* noErrexit({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { recipe, code } = script;
    if (!recipe.isScript || handlesFailure(script) || !hasSeveralSteps(script)) continue;
    yield {
      at: isShebang(script.lines[0]) ? code.spanOf({ pos: 0, end: code.text.indexOf('\n') }) : recipe.node.name,
      message: 'this script goes on after a command fails',
      help: 'start it with `set -e`',
      fix: fixFor(script),
    };
  }
}
