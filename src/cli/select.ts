// From the words of a command line to the recipes that are to run.
import { JrError } from '../diagnostics/error.js';
import { loadJustfiles } from '../load/justfile.js';
import type { Justfiles } from '../load/justfiles.js';
import { findFallback, findJustfile, type Location } from '../load/search.js';
import type { Config } from '../model/config.js';
import { RunGraph } from '../run/graph/graph.js';
import type { Invocation } from '../run/invoke/arguments.js';
import { moduleNamedBy, parseInvocations } from '../run/invoke/invocations.js';
import { selectionOf } from '../run/invoke/selection.js';
import { asTyped } from '../run/invoke/typed.js';
import { type RunHooks, runRecipes } from '../run/run.js';
import { parentOf } from '../system/files/paths.js';
import { log } from '../system/output.js';
import type { Supervisor } from '../system/process/supervisor.js';
import { printList } from './commands/inspect.js';
import { loadOptionsOf } from './load.js';
import type { Tried } from './missing-recipe.js';
import { inheritanceFor } from './nested.js';
import { report } from './report.js';
import type { Request } from './request.js';
import { shownPath } from './shown-path.js';

/** Applies `--filter`. */
export async function withoutFiltered(
  invocations: Invocation[],
  justfiles: Justfiles,
  { flags, config }: Request,
): Promise<Invocation[]> {
  if (!flags.has('filter')) return invocations;
  const { filtered } = await import('../run/invoke/filter.js');
  return filtered(invocations, flags.all('filter'), justfiles, config.invocationDirectory);
}

export async function invocationsIn(justfiles: Justfiles, request: Request): Promise<Invocation[]> {
  const { root, reader } = justfiles;
  const { words, flags } = request;
  const module = moduleNamedBy(root, words);
  if (module && (module.settings['default-list'] || flags.has('default-list'))) {
    printList(module, request);
    return [];
  }
  const named = await parseInvocations(root, words, request.list.unsorted, reader);
  if (flags.has('one')) {
    // All the values of `jr:each` count as their one recipe.
    const { size } = new Set(named.map((each) => (each.value ? each.recipe : each)));
    if (size > 1) throw new JrError(`\`--one\` allows 1 recipe, but the command line names ${size}`);
  }
  const invocations = await withoutFiltered(named, justfiles, request);
  return request.config.quotesArguments ? invocations.map(asTyped) : invocations;
}

/** The recipes that are to run, and the request as it holds for their justfile. */
export interface Selected {
  readonly graph: RunGraph;
  readonly request: Request;
}

function firstLocation(request: Request): Promise<Location> | Location {
  try {
    return findJustfile(request.search);
  } catch (error) {
    return import('./missing-recipe.js').then(({ withOtherPlaces }) => withOtherPlaces(error, request, []));
  }
}

/** Finds the justfile that has the recipes, going upwards where `set fallback` allows. */
export async function select(given: Request, onFile?: (path: string) => void): Promise<Selected> {
  const inheritance = await inheritanceFor(given);
  const first = await firstLocation(given);
  const tried: Tried[] = [];
  for (let location = first; ;) {
    const request = inheritance?.inheritedRequest(given, location) ?? given;
    const justfiles = await loadJustfiles(location, { ...loadOptionsOf(request), onFile });
    const { root } = justfiles;
    tried.push({ location, root });
    try {
      const selection = await selectionOf(justfiles, await invocationsIn(justfiles, request), request.config);
      inheritance?.passOn(request, location, root.ast.source.path);
      return { graph: new RunGraph(selection, request.config), request };
    } catch (error) {
      const kind = error instanceof JrError ? error.kind : undefined;
      const above =
        kind === 'unknown-recipe' && root.settings.fallback ? findFallback(location, given.search) : undefined;
      if (!above) {
        const isAllowed = request.flags.has('allow-missing') && (kind === 'unknown-recipe' || kind === 'absent-module');
        if (!isAllowed) await (await import('./missing-recipe.js')).helpOrThrow(error, request, tried);
        return { graph: new RunGraph({ root, invocations: [] }, request.config), request };
      }
      if (request.config.verbosity > 0) log(`Trying ${shownPath(above.justfile!, parentOf(first.justfile!)!)}`);
      location = above;
    }
  }
}

/** Applies `--since`. */
export async function withoutUnaffected({ graph, request }: Selected): Promise<RunGraph> {
  const ref = request.flags.value('since');
  if (ref === undefined || graph.named.length === 0) return graph;
  const evaluated = await (await import('../run/execute/ahead.js')).evaluateWithoutCommands(graph.whole);
  return (await import('../run/graph/since.js')).affectedSince(ref, graph, evaluated);
}

export async function runSelected(selected: Selected, supervisor: Supervisor, hooks?: RunHooks): Promise<void> {
  const graph = await withoutUnaffected(selected);
  if (graph.named.length > 0) await runRecipes(graph, supervisor, (error) => void report(error, graph.config), hooks);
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
