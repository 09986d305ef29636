import { JrError } from '../../diagnostics/error.js';
import { lineOf } from '../../diagnostics/source.js';
import { shellOf } from '../../model/settings.js';
import type { Line } from '../../syntax/ast.js';
import { hasAttribute } from '../../syntax/attribute-table.js';
import { SWAPPED_SHEBANG_HELP } from '../../syntax/hints.js';
import { commandsOf, isContinued, sigilsOf } from '../../syntax/line.js';
import { HOST } from '../../system/platform.js';
import { shellCall } from '../../system/process/interpreters.js';
import { checkExit } from './exit.js';
import type { Job } from './job.js';
import { piecesOfLine, textsOfLines } from './pieces.js';
import type { CommandPiece, Reader } from './quoting.js';

/** The text of a command, sigils included, with its continuation lines joined on. */
async function evaluateCommand(job: Job, lines: readonly Line[]): Promise<string> {
  const pieces: CommandPiece[] = [];
  for (const [index, line] of lines.entries()) {
    for (const piece of await piecesOfLine(job, line, index > 0)) pieces.push(piece);
    if (isContinued(line)) pieces.push({ text: pieces.pop()!.text.slice(0, -1), isTyped: false });
  }
  return commandAfter(sigilsOf(lines[0]!, job.recipe.module.settings.guards), pieces, job);
}

/** The text of a command for the recipe's shell. The pieces start with `prefix`, which the shell does not get. */
export async function commandAfter(prefix: string, pieces: readonly CommandPiece[], job: Job): Promise<string> {
  const command = pieces.map((piece, index) =>
    index === 0 ? { ...piece, text: piece.text.slice(prefix.length) } : piece,
  );
  const reader = (): Reader => ({ ...shellOf(job.recipe.module.settings, job.config, HOST), reads: 'line' });
  return prefix + (await textsOfLines([command], reader))[0]!;
}

function commandsOfJob({ recipe: { node, module } }: Job): Line[][] {
  return commandsOf(node.body, module.settings['ignore-comments']);
}

/** The commands as they would be now, without running any. */
export async function evaluateCommands(job: Job): Promise<string[]> {
  const commands: string[] = [];
  for (const lines of commandsOfJob(job)) commands.push(await evaluateCommand(job, lines));
  return commands;
}

function isEchoed({ config, recipe: { node, module } }: Job, sigils: string): boolean {
  if (config.dryRun || config.verbosity > 0) return true;
  return (
    !config.quiet && sigils.includes('@') === node.quiet && (!module.settings.quiet || hasAttribute(node, 'no-quiet'))
  );
}

/**
 * Runs each command in a shell of its own, and returns all the commands. A command is evaluated only once the commands
 * before it have run.
 */
export async function runLinewise(job: Job): Promise<string[]> {
  const { config, recipe, positionalArguments } = job;
  const { settings } = recipe.module;
  const shell = shellOf(settings, config, HOST);
  const trailing = positionalArguments ? [recipe.name, ...positionalArguments] : [];
  await job.workingDirectory();
  const clock = await job.clock();
  const evaluated: string[] = [];
  for (const lines of commandsOfJob(job)) {
    const sigils = sigilsOf(lines[0]!, settings.guards);
    evaluated.push(await evaluateCommand(job, lines));
    const command = evaluated.at(-1)!.slice(sigils.length);
    if (command === '') continue;
    job.supervisor.throwIfStopped();
    if (clock || isEchoed(job, sigils)) job.channel.log((clock?.() ?? '') + job.paint(job.echoStyle, command));
    if (config.dryRun) continue;

    const exit = await job.spawn(shellCall(shell, command, trailing), command, config.quiet);
    const line = lines.at(-1)!;
    const help = command.startsWith('!#') ? SWAPPED_SHEBANG_HELP : undefined;
    if (sigils.includes('-')) job.supervisor.forgive();
    else if (!sigils.includes('?') || !exit.code) checkExit(job, exit, line, help);
    else if (exit.code === 1) break;
    else
      throw new JrError(`the guard on line ${lineOf(line)} of recipe \`${recipe.name}\` exited with ${exit.code}`, {
        failedLine: line,
        help: 'a guard exits with 0 to go on, or 1 to end its recipe',
      });
  }
  return evaluated;
}
