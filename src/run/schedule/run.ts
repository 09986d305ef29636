import { JrError } from '../../diagnostics/error.js';
import { count } from '../../diagnostics/phrases.js';
import { variablesOfRecipe } from '../../evaluate/references.js';
import type { Config } from '../../model/config.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { findModule } from '../../model/lookup.js';
import { reachableFrom } from '../../model/queries.js';
import { log } from '../../system/output.js';
import { interruption } from '../../system/process/signals.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import type { Invocation } from '../invoke/arguments.js';
import { channelsFor } from '../output/channel.js';
import { RunMemory } from '../execute/outcome.js';
import { Ledger } from './ledger.js';
import { Limiter } from './limiter.js';
import { evaluateModules, type NeededVariables } from '../modules.js';
import { Scheduler } from './scheduler.js';

const TIMEOUT_EXIT_CODE = 124;

/** Shows an error that does not end the run there and then. */
export type Reporter = (error: JrError) => void;

/** With `set lazy`, a module and those below it evaluate only what the recipes to be run may read. */
function variablesFor(root: Module, recipes: ReadonlySet<Recipe>): NeededVariables {
  return (module) => {
    const isLazy =
      root.settings.lazy ||
      module.path.some((_, depth) => findModule(root, module.path.slice(0, depth + 1))!.settings.lazy);
    return isLazy ? [...recipes].filter((recipe) => recipe.module === module).flatMap(variablesOfRecipe) : 'all';
  };
}

export function stopAfterTimeout(supervisor: Supervisor, { timeout }: Config): NodeJS.Timeout | undefined {
  if (!timeout) return undefined;
  const reason = new JrError(`timed out after ${timeout.text}`, { kind: 'stopped', exitCode: TIMEOUT_EXIT_CODE });
  return setTimeout(() => void supervisor.stop(reason, 'all'), timeout.milliseconds);
}

function summarize({ failures, skipped }: Ledger): void {
  log(`${count(failures.length, 'recipe')} failed, ${skipped.length} skipped`);
  for (const { recipe, error } of failures) log(`  failed:  ${recipe.path} (exit code ${error.exitCode})`);
  for (const { path } of skipped) log(`  skipped: ${path}`);
}

/** What the run as a whole fails with, given what the scheduler threw. */
function errorOfRun(
  thrown: unknown,
  { failures }: Ledger,
  config: Config,
  { stopReason, caught }: Supervisor,
): unknown {
  if (!(thrown instanceof JrError)) return thrown;
  if (stopReason && !stopReason.silent) return stopReason;
  if (config.failure === 'keep-going' && caught) return interruption(caught);
  const goesByTime = config.parallel || config.failure !== 'stop';
  return goesByTime && (thrown.kind !== 'stopped' || thrown.silent) ? (failures[0]?.error ?? thrown) : thrown;
}

export async function runRecipes(
  root: Module,
  invocations: readonly Invocation[],
  config: Config,
  supervisor: Supervisor,
  report: Reporter,
): Promise<void> {
  const { failure } = config;
  const recipes = reachableFrom(invocations.map(({ recipe }) => recipe));
  const reported = new Set<unknown>();
  const reportOnce: Reporter = (error) => void (reported.size < reported.add(error).size && report(error));
  const ledger = new Ledger(failure === 'keep-going' ? ({ error }) => reportOnce(error) : undefined);
  const timer = stopAfterTimeout(supervisor, config);
  try {
    const modules = await evaluateModules(root, config, supervisor, variablesFor(root, recipes));
    const context = {
      config,
      modules,
      ledger,
      memory: new RunMemory(),
      openChannel: await channelsFor(config),
      slots: new Limiter(config.jobs ?? Infinity),
      prompts: new Limiter(1),
    };
    await new Scheduler(context, supervisor).run(invocations, false);
    supervisor.throwIfStopped();
  } catch (thrown) {
    const error = errorOfRun(thrown, ledger, config, supervisor);
    // just shows only one failure, so the others are shown only where a feature of jr's is in use.
    const showsAll =
      config.parallel || failure !== 'stop' || [...recipes].some(({ extensions }) => extensions.cleanUps.length > 0);
    if (showsAll) for (const other of ledger.failures) reportOnce(other.error);
    if (failure === 'keep-going' && ledger.failures.length > 0 && !config.quiet) summarize(ledger);
    throw reported.has(error) ? (error as JrError).with({ silent: true }) : error;
  } finally {
    clearTimeout(timer);
    await supervisor.settled();
  }
}
