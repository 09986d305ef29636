import type { Command, Statement } from 'unbash';
import { textOf } from '../../diagnostics/source.js';
import { hasAttribute } from '../../syntax/attribute-table.js';
import { printExpression } from '../../syntax/print-expression.js';
import { insertion } from '../edits.js';
import type { Fix, Problem } from '../finding.js';
import type { LintedRecipe } from '../project.js';
import { isComment, type Script } from '../shell/scripts.js';
import { argumentTexts, nameOf, parseShell } from '../shell/tree.js';
import type { Subject } from '../subject.js';

type Change = 'directory' | 'variable' | 'environment';

/** Other files may be sourced for what they do, and not for what they leave behind. */
const SETS_UP_ENVIRONMENT =
  /activate|env|vars|export|profile|rc\b|setup|common|lib|functions|helpers|nvm|settings|config|secrets|sdkman/i;

const MESSAGES: Readonly<Record<Change, string>> = {
  directory: 'this change of directory ends with its line',
  variable: 'this change to a variable ends with its line',
  environment: 'the environment that this sets up ends with its line',
};

const OTHER_WAYS: Readonly<Record<Change, string>> = {
  directory: "give the recipe a `[working-directory('…')]`",
  variable: 'define the variable in the justfile',
  environment: 'repeat it on each line',
};

function changeBy(command: Command, { code }: Script): Change | undefined {
  if (!command.name) return command.prefix.every(({ type }) => type === 'Assignment') ? 'variable' : undefined;
  const name = nameOf(command);
  const args = argumentTexts(command);
  if (name === 'cd' || name === 'pushd') return 'directory';
  if (name === 'export' || name === 'unset') return args.some((arg) => !arg.startsWith('-')) ? 'variable' : undefined;
  if (name !== '.' && name !== 'source') return undefined;
  const [file] = command.args;
  return file && SETS_UP_ENVIRONMENT.test(textOf(code.spanOf(file))) ? 'environment' : undefined;
}

/** The commands of `a && b; c || exit`, without the `exit`. Anything but a simple command is undefined. */
function stepsOf(statements: readonly Statement[]): (Command | undefined)[] {
  return statements.flatMap(({ command, background }) => {
    if (background) return [undefined];
    if (command.type !== 'AndOr') return [command.type === 'Command' ? command : undefined];
    const steps = command.commands.map((step) => (step.type === 'Command' ? step : undefined));
    const last = steps.at(-1);
    const givesUp = command.operators.at(-1) === '||' && last !== undefined && nameOf(last) === 'exit';
    const operators = givesUp ? command.operators.slice(0, -1) : command.operators;
    return operators.includes('||') ? [undefined] : steps.slice(0, operators.length + 1);
  });
}

/** Whether `target` is `{{justfile_directory()}}`, or a variable for it, in a recipe that starts there. */
function isStartingDirectory(target: string, { node, settings, module }: LintedRecipe): boolean {
  const inside = /^\{\{(.*)\}\}\/?$/.exec(target)?.[1] ?? '';
  const value = module.model.assignments.get(inside)?.value;
  if (!/^justfile_dir(?:ectory)?\(\)$/.test(value ? printExpression(value) : inside)) return false;
  const startsElsewhere = hasAttribute(node, 'no-cd') || hasAttribute(node, 'working-directory');
  return !startsElsewhere && !settings['no-cd'] && !settings['working-directory'] && !module.parent;
}

/** Going back to where the next line starts anyway is needless, but does no harm. */
function goesBack(command: Command, { code, recipe, siblings, index }: Script): boolean {
  const target = command.args[0] ? textOf(code.spanOf(command.args[0])).replace(/["'\s]/g, '') : '';
  if (/^(?:-|\.\/?|\$\{?(?:OLD)?PWD\}?)$/.test(target) || isStartingDirectory(target, recipe)) return true;
  if (!/^(?:\.\.\/?)+$/.test(target)) return false;
  const before = [...siblings.slice(0, index).map((input) => input.code.text), code.text.slice(0, command.pos)];
  return before.some((text) => /\b(?:cd|pushd) /.test(text));
}

/** The command that leaves behind something which nothing on its line uses. */
function lostChange(script: Script): { readonly command: Command; readonly change: Change } | undefined {
  // As in `set -a; . ./.env; set +a`.
  const steps = stepsOf(script.tree.statements).filter((step) => !step || nameOf(step) !== 'set');
  const command = steps.at(-1);
  const change = command && changeBy(command, script);
  if (!change || (change === 'directory' && goesBack(command, script))) return undefined;
  const changes = steps.map((step) => step && changeBy(step, script));
  if (changes.every(Boolean)) return { command, change };
  // After other work, a last step may be there to undo an earlier one.
  const undoes = nameOf(command) === 'unset' || changes.slice(0, -1).includes(change);
  return undoes || !command.name ? undefined : { command, change };
}

/** Only where one plain command follows is it certain which lines were meant. */
function joinFix({ code, tree, sigils, lines, recipe, siblings }: Script): Fix | undefined {
  const next = siblings.at(-1)!;
  const { body } = recipe.node;
  if (body[body.indexOf(lines.at(-1)!) + 1] !== next.lines[0] || next.sigils !== '' || sigils !== '') return undefined;
  const end = tree.statements.at(-1)!.command.end;
  if (end < code.text.length || parseShell(next.code.text)?.statements.length !== 1) return undefined;
  const at = code.spanOf({ pos: 0, end });
  return { title: 'Join the next line with `&&`', edits: [insertion(at.source, at.end, ' && \\')] };
}

export function* lostState({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { recipe, code, sigils, siblings } = script;
    if (recipe.isScript || sigils.includes('?')) continue;
    const lost = lostChange(script);
    if (!lost || siblings.findLast((input) => !isComment(input))?.code === code) continue;
    if (/[;&|]/.test(script.inserted)) continue;
    yield {
      at: code.spanOf(lost.command),
      message: `${MESSAGES[lost.change]}, because each line has its own shell`,
      help: `join the lines with \`&& \\\`, make the recipe a \`[script]\`, or ${OTHER_WAYS[lost.change]}`,
      fix: joinFix(script),
    };
  }
}
