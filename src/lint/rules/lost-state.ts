import type { Command, Statement } from 'unbash';
import { textOf } from '../../diagnostics/source.js';
import { hasAttribute } from '../../syntax/attribute-table.js';
import { printExpression } from '../../syntax/print-expression.js';
import { parentOf } from '../../system/files/paths.js';
import type { Problem } from '../finding.js';
import type { LintedRecipe } from '../project.js';
import { joinFix } from '../shell/join.js';
import { isComment, type Script } from '../shell/scripts.js';
import { type Change, changeBy, setsOptions } from '../shell/state.js';
import { nameOf } from '../shell/tree.js';
import type { Subject } from '../subject.js';

const STAYS_OR_RETURNS = /^(?:-|\.\/?|\$\{?(?:OLD)?PWD\}?|\$\(pwd\)|`pwd`)$/;

const MESSAGES: Readonly<Record<Change, string>> = {
  directory: 'this change of directory ends with its line',
  variable: 'this change to a variable ends with its line',
  environment: 'the environment that this sets up ends with its line',
  options: 'this change of shell options ends with its line',
};

const OTHER_WAYS: Readonly<Record<Change, string>> = {
  directory: "give the recipe a `[working-directory('…')]`",
  variable: 'define the variable in the justfile',
  environment: 'repeat it on each line',
  options: "give the options to `set shell := ['bash', …]`",
};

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

/** The expressions that name the directory in which the recipe's lines start. */
function startingDirectories({ node, file, settings, module }: LintedRecipe): string[] {
  if (hasAttribute(node, 'working-directory')) return [];
  if (hasAttribute(node, 'no-cd') || settings['no-cd']) return ['invocation_dir()', 'invocation_dir_native()'];
  if (settings['working-directory']) return [];
  const expressions = ['module_dir()'];
  if (!module.parent) expressions.push('justfile_dir()', 'parent_dir(justfile())');
  if (parentOf(file.ast.source.path) === parentOf(module.model.ast.source.path)) expressions.push('source_dir()');
  return expressions;
}

/** Whether `target` is such an expression in `{{…}}`, or a variable for one, with or without `quote()`. */
function isStartingDirectory(target: string, recipe: LintedRecipe): boolean {
  const inside = /^\{\{(.*)\}\}\/?$/.exec(target)?.[1]?.replace(/^quote\((.*)\)$/, '$1') ?? '';
  const value = recipe.module.model.assignments.get(inside)?.value;
  const expression = value ? printExpression(value) : inside;
  return startingDirectories(recipe).includes(expression.replace('_directory', '_dir'));
}

/** Going back to where the next line starts anyway is needless, but does no harm. */
function goesBack(command: Command, { code, recipe, shell, siblings, index }: Script): boolean {
  const target = command.args[0] ? textOf(code.spanOf(command.args[0])).replace(/["'\s]/g, '') : '';
  if (STAYS_OR_RETURNS.test(target) || (!shell.startsElsewhere && isStartingDirectory(target, recipe))) return true;
  if (!/^(?:\.\.\/?)+$/.test(target)) return false;
  const before = [...siblings.slice(0, index).map((input) => input.code.text), code.text.slice(0, command.pos)];
  return before.some((text) => /\b(?:cd|pushd) /.test(text));
}

/** The command that leaves behind something which nothing on its line uses. */
function lostChange(script: Script): { readonly command: Command; readonly change: Change } | undefined {
  const all = stepsOf(script.tree.statements);
  // As in `set -a; . ./.env; set +a`.
  const steps = all.filter((step) => !step || nameOf(step) !== 'set');
  const options = steps.length === 0 ? all.find((step) => setsOptions(step!)) : undefined;
  if (options) return { command: options, change: 'options' };
  const command = steps.at(-1);
  const change = command && changeBy(command, script);
  if (!change || (change === 'directory' && goesBack(command, script))) return undefined;
  const changes = steps.map((step) => step && changeBy(step, script));
  if (changes.every(Boolean)) return { command, change };
  // After other work, a last step may be there to undo an earlier one.
  const undoes = nameOf(command) === 'unset' || changes.slice(0, -1).includes(change);
  return undoes || !command.name ? undefined : { command, change };
}

/** The `cd` that is all a recipe does. With `|| exit` or a redirection, it may be a test that the directory exists. */
function loneCd(script: Script): Command | undefined {
  const { tree, siblings } = script;
  const [statement, ...others] = tree.statements;
  const command = statement?.command;
  if (command?.type !== 'Command' || others.length > 0 || command.redirects.length > 0) return undefined;
  // A second word may be an interpolation that brings a command of its own.
  if (changeBy(command, script) !== 'directory' || command.args.length > 1) return undefined;
  const isAlone = siblings.every((input) => input.code === script.code || isComment(input));
  return isAlone && !goesBack(command, script) ? command : undefined;
}

export function* lostState({ scripts }: Subject): Iterable<Problem> {
  for (const script of scripts) {
    const { recipe, code, sigils, siblings } = script;
    if (sigils.includes('?') || /[;&|]/.test(script.inserted)) continue;
    const cd = loneCd(script);
    if (cd) {
      yield {
        at: code.spanOf(cd),
        message:
          'this recipe does nothing, because its change of directory reaches neither your shell nor other recipes',
        help: "add a command, as in `cd dir && make`, or give `[working-directory('dir')]` to the recipes that need it",
      };
    }
    const lost = recipe.isScript ? undefined : lostChange(script);
    if (!lost || siblings.findLast((input) => !isComment(input))?.code === code) continue;
    yield {
      at: code.spanOf(lost.command),
      message: `${MESSAGES[lost.change]}, because each line has its own shell`,
      help: `join the lines with \`&& \\\`, make the recipe a \`[script]\`, or ${OTHER_WAYS[lost.change]}`,
      fix: joinFix(script),
    };
  }
}
