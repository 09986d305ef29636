// From the words of a command line to the recipes that are to run.
import { JrError } from '../diagnostics/error.js';
import { loadJustfiles } from '../load/justfile.js';
import { findFallback, findJustfile, type Location } from '../load/search.js';
import type { Config } from '../model/config.js';
import type { Module } from '../model/justfile.js';
import type { Invocation } from '../run/invoke/arguments.js';
import { moduleNamedBy, parseInvocations } from '../run/invoke/invocations.js';
import { type Selection, selectionOf } from '../run/invoke/selection.js';
import { type RunHooks, runRecipes } from '../run/schedule/run.js';
import { ancestors, fileName, parentOf } from '../system/files/paths.js';
import { log } from '../system/output.js';
import type { Supervisor } from '../system/process/supervisor.js';
import { printList } from './commands/inspect.js';
import { loadOptionsOf } from './load.js';
import { report } from './report.js';
import type { Request } from './request.js';

export async function invocationsIn(root: Module, request: Request): Promise<Invocation[]> {
  const { words, flags } = request;
  const module = moduleNamedBy(root, words);
  if (module && (module.settings['default-list'] || flags.has('default-list'))) {
    printList(module, request);
    return [];
  }
  const invocations = await parseInvocations(root, words, request.list.unsorted);
  if (flags.has('one') && invocations.length > 1)
    throw new JrError(`\`--one\` allows 1 recipe, but the command line names ${invocations.length}`);
  return invocations;
}

function relativeName(from: Location, to: Location): string {
  const levels = [...ancestors(parentOf(from.justfile!)!)].indexOf(parentOf(to.justfile!)!);
  return '../'.repeat(levels) + fileName(to.justfile!);
}

/** Finds the justfile that has the recipes, going upwards where `set fallback` allows. */
export async function select(request: Request, onFile?: (path: string) => void): Promise<Selection> {
  const first = findJustfile(request.search);
  for (let location = first; ;) {
    const justfiles = await loadJustfiles(location, { ...loadOptionsOf(request), onFile });
    const { root } = justfiles;
    try {
      return await selectionOf(justfiles, await invocationsIn(root, request), request.config);
    } catch (error) {
      const kind = error instanceof JrError ? error.kind : undefined;
      const above =
        kind === 'unknown-recipe' && root.settings.fallback ? findFallback(location, request.search) : undefined;
      if (!above && request.flags.has('allow-missing') && (kind === 'unknown-recipe' || kind === 'absent-module'))
        return { root, invocations: [] };
      if (!above) throw error;
      if (request.config.verbosity > 0) log(`Trying ${relativeName(first, above)}`);
      location = above;
    }
  }
}

/** Applies `--since`. */
async function withoutUnaffected(selection: Selection, { flags, config }: Request): Promise<Selection> {
  const { root, invocations, graph } = selection;
  const ref = flags.value('since');
  if (ref === undefined || invocations.length === 0) return selection;
  const { affectedAmong } = await import('../run/invoke/affected.js');
  const affected = await affectedAmong(
    invocations.map(({ recipe }) => recipe),
    { ref, root, config, graph },
  );
  return { ...selection, invocations: invocations.filter(({ recipe }) => affected.has(recipe)) };
}

export async function runSelection(
  selection: Selection,
  request: Request,
  supervisor: Supervisor,
  hooks?: RunHooks,
): Promise<void> {
  const { config } = request;
  const selected = await withoutUnaffected(selection, request);
  if (selected.invocations.length > 0)
    await runRecipes(selected, config, supervisor, (error) => void report(error, config), hooks);
}

/** Adds the plan or the report to `run`, if one is asked for. */
export async function withReport(
  config: Config,
  supervisor: Supervisor,
  run: (hooks: RunHooks) => Promise<void>,
  isUnwanted?: () => boolean,
): Promise<void> {
  if (!config.plans && !config.reports && config.reportFile === undefined) return run({});
  return (await import('./commands/reported.js')).reported(config, supervisor, run, isUnwanted);
}
