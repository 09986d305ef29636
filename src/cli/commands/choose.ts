import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { JrError } from '../../diagnostics/error.js';
import { lines, words } from '../../diagnostics/text.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { allPublicRecipes, isInGroups, requiredCountBesideEach } from '../../model/queries.js';
import { shellOf } from '../../model/settings.js';
import { RunGraph } from '../../run/graph/graph.js';
import { selectionOf } from '../../run/invoke/selection.js';
import { joinPath } from '../../system/files/paths.js';
import { temporaryDirectory } from '../../system/files/temporary.js';
import { attempt } from '../../system/os-error.js';
import { isTerminal, STDERR, STDIN } from '../../system/output.js';
import { HOST } from '../../system/platform.js';
import { shellCall } from '../../system/process/interpreters.js';
import { launchCause, launchHelp } from '../../system/process/launch-failure.js';
import { provideJust } from '../../system/process/nested-just.js';
import { listenForSignals } from '../../system/process/signals.js';
import { start } from '../../system/process/start.js';
import { findProgram } from '../../system/process/which.js';
import { checkHelperExit } from '../helper-exit.js';
import { loadAll, supervisorFor } from '../load.js';
import type { Request } from '../request.js';
import { invocationsIn, runSelected, withReport } from '../select.js';
import { run } from './run.js';

const FZF = "fzf --multi --preview 'just --unstable --color always --show {}'";

/** What fzf and its like exit with when they are left without a choice. */
const CANCELLED = 130;

/** The chooser reads and writes files, because Node's pipes are sockets, which shells treat differently. */
function openExchange(recipes: readonly Recipe[]): {
  readonly list: number;
  readonly answer: number;
  finish(): string;
} {
  return attempt('write the list of recipes', () => {
    const directory = temporaryDirectory();
    const [listPath, answerPath] = [joinPath(directory.path, 'recipes'), joinPath(directory.path, 'answer')];
    writeFileSync(listPath, recipes.map((recipe) => `${recipe.path.replaceAll('::', ' ')}\n`).join(''));
    const [list, answer] = [openSync(listPath, 'r'), openSync(answerPath, 'a')];
    const finish = (): string => {
      const text = readFileSync(answerPath, 'utf8');
      closeSync(list);
      closeSync(answer);
      directory.remove();
      return text;
    };
    return { list, answer, finish };
  });
}

/** The command lines that an outside chooser answers with. */
async function askChooser(root: Module, recipes: readonly Recipe[], { flags, config }: Request): Promise<string[][]> {
  const chooser = flags.value('chooser') ?? FZF;
  const call = shellCall(shellOf(root.settings, config, HOST), chooser);
  // The preview calls `just`, which must be found, and must read this same justfile.
  const env = { ...process.env, ...(flags.has('chooser') ? {} : { JUST_JUSTFILE: root.ast.source.path }) };
  provideJust(env, root.directory);
  listenForSignals();
  const { list, answer, finish } = openExchange(recipes);
  const { exited } = start({ ...call, cwd: root.directory, env }, [list, answer, 'inherit']);
  const exit = await exited.catch((error: unknown) => {
    const cause = launchCause(call.program, error);
    throw new JrError(`cannot start the chooser \`${[call.program, ...call.args].join(' ')}\`: ${cause}`, {
      help: launchHelp(call.program, error),
    });
  });
  const chosen = finish();
  if (exit.code === CANCELLED) return [];
  checkHelperExit(`the chooser \`${chooser}\``, exit);
  return lines(chosen).map(words);
}

function usesPicker({ flags, config }: Request): boolean {
  const hasTerminal = isTerminal(STDIN) && isTerminal(STDERR);
  if (flags.value('chooser') !== 'builtin')
    return !flags.has('chooser') && hasTerminal && !findProgram('fzf', process.env, config.invocationDirectory);
  if (!hasTerminal) throw new JrError("jr's picker needs a terminal", { help: '`--list` shows the recipes' });
  return true;
}

export async function choose(request: Request): Promise<void> {
  if (request.config.noInput)
    throw new JrError('`--choose` asks a person, but `--no-input` forbids asking', {
      help: '`--list --json` lists the recipes',
    });
  const justfiles = await loadAll(request);
  const { root } = justfiles;
  const { groups, unsorted } = request.list;
  const picks = usesPicker(request);
  // Only the picker can ask for arguments.
  const recipes = allPublicRecipes(root, unsorted).filter(
    (recipe) => (picks || requiredCountBesideEach(recipe) === 0) && isInGroups(recipe, groups),
  );
  if (recipes.length === 0) throw new JrError('the justfile has no recipes to choose from');
  const choices = picks
    ? await (await import('../picker/picker.js')).pick(recipes)
    : await askChooser(root, recipes, request);
  if (request.config.watches && choices.length > 0) return run({ ...request, words: choices.flat() });
  const supervisor = supervisorFor(request);
  await withReport(request.config, supervisor, async (hooks) => {
    for (const words of choices) {
      const invocations = await invocationsIn(justfiles, { ...request, words });
      const graph = new RunGraph(await selectionOf(justfiles, invocations, request.config), request.config);
      await runSelected({ graph, request }, supervisor, hooks);
    }
  });
}
