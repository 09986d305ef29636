import { closeSync, openSync, writeFileSync } from 'node:fs';
import { JrError } from '../../diagnostics/error.js';
import { lines, words } from '../../diagnostics/text.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { allPublicRecipes, requiredCount } from '../../model/queries.js';
import { shellOf } from '../../model/settings.js';
import { parseInvocations } from '../../run/invocations.js';
import { provideJust } from '../../system/nested-just.js';
import { attempt, causeOf } from '../../system/os-error.js';
import { isTerminal, STDERR, STDIN } from '../../system/output.js';
import { joinPath } from '../../system/paths.js';
import { HOST } from '../../system/platform.js';
import { temporaryDirectory } from '../../system/temporary.js';
import { findProgram } from '../../system/which.js';
import { checkHelperExit } from '../helper-exit.js';
import { load, supervisorFor } from '../load.js';
import type { Request } from '../request.js';
import { carryOut, isWatching, run } from './run.js';

const FZF = "fzf --multi --preview 'just --unstable --color always --show {}'";

/** The list goes through a file: Node's pipes are sockets, and bash takes a socket for a remote login. */
function openList(recipes: readonly Recipe[]): number {
  return attempt('write the list of recipes', () => {
    const directory = temporaryDirectory();
    const path = joinPath(directory.path, 'recipes');
    writeFileSync(path, recipes.map((recipe) => `${recipe.path.replaceAll('::', ' ')}\n`).join(''));
    const descriptor = openSync(path, 'r');
    directory.remove();
    return descriptor;
  });
}

/** The command lines that an outside chooser answers with. */
async function askChooser(root: Module, recipes: readonly Recipe[], { flags, config }: Request): Promise<string[][]> {
  const chooser = flags.value('chooser') ?? FZF;
  const { program, args } = shellOf(root.settings, config, HOST);
  // The preview calls `just`, which must be found, and must read this same justfile.
  const env = { ...process.env, ...(flags.has('chooser') ? {} : { JUST_JUSTFILE: root.ast.source.path }) };
  provideJust(env, root.directory);
  const { execa } = await import('execa');
  const list = openList(recipes);
  // execa takes any descriptor, though its types only list the first few.
  const result = await execa(program, [...args, chooser], {
    cwd: root.directory,
    env,
    stdin: list as 3,
    stderr: 'inherit',
    stripFinalNewline: false,
    reject: false,
  });
  closeSync(list);
  if (result.exitCode === undefined && !result.signal)
    throw new JrError(`cannot start the chooser \`${[program, ...args, chooser].join(' ')}\`: ${causeOf(result)}`);
  checkHelperExit(`the chooser \`${chooser}\``, result.exitCode, result.signal);
  return lines(result.stdout).map(words);
}

function usesPicker({ flags, config }: Request): boolean {
  return (
    !flags.has('chooser') &&
    isTerminal(STDIN) &&
    isTerminal(STDERR) &&
    !findProgram('fzf', process.env, config.invocationDirectory)
  );
}

export async function choose(request: Request): Promise<void> {
  const root = await load(request);
  const { groups, unsorted } = request.list;
  const picks = usesPicker(request);
  // Only the picker can ask for arguments.
  const recipes = allPublicRecipes(root, unsorted).filter(
    (recipe) =>
      (picks || requiredCount(recipe) === 0) &&
      (groups.length === 0 || recipe.groups.some((group) => groups.includes(group))),
  );
  if (recipes.length === 0) throw new JrError('the justfile has no recipes to choose from');
  const choices = picks
    ? [await (await import('../picker.js')).pick(recipes)]
    : await askChooser(root, recipes, request);
  if (isWatching(request) && choices.length > 0) return run({ ...request, words: choices.flat() });
  const supervisor = supervisorFor(request);
  for (const choice of choices)
    await carryOut({ root, invocations: await parseInvocations(root, choice) }, request, supervisor);
}
