// One run, from evaluating the variables to the error that it ends with.
import { JrError } from '../diagnostics/error.js';
import { TIMEOUT_EXIT_CODE } from '../diagnostics/stop.js';
import { variablesOfRecipe } from '../evaluate/references.js';
import type { Config } from '../model/config.js';
import type { Module, Recipe } from '../model/justfile.js';
import { lineageOf } from '../model/module-tree.js';
import { isCached, isLinkedBeforeRun, isService, recipesByModule } from '../model/queries.js';
import { tuneForShortRun } from '../system/engine-tuning.js';
import { Limiter } from '../system/limiter.js';
import { interruption } from '../system/process/signals.js';
import type { Supervisor } from '../system/process/supervisor.js';
import { RunMemory } from './cache/memory.js';
import { evaluateModules, type Wanted } from './execute/modules.js';
import type { RunGraph } from './graph/graph.js';
import { Labels } from './graph/labels.js';
import { isHarmless, needsQuotes } from './invoke/arguments.js';
import { channelsFor } from './output/channel.js';
import type { BodyObserver, BodyPlanner } from './schedule/body.js';
import type { EarlierRuns, LifetimeHooks, RunContext, RunSummary } from './schedule/context.js';
import { type FailurePolicy, failurePolicyOf, showsFailuresAtOnce } from './schedule/failure-policy.js';
import { type ErrorPrinter, FailurePrinter } from './schedule/failure-printer.js';
import { Gate } from './schedule/gate.js';
import { type Failure, Results } from './schedule/results.js';
import { Scheduler } from './schedule/scheduler.js';

/** From this many cached recipes on, checking them takes longer than starting a worker does. */
const MANY_RECIPES = 100;
/** From this many on, V8's optimising compiler has time to pay for itself. */
const VERY_MANY_RECIPES = 500;

/** What flags add to a run. */
export interface RunHooks {
  readonly observer?: BodyObserver | undefined;
  readonly planner?: BodyPlanner | undefined;
  readonly earlier?: EarlierRuns;
  onStart?(summary: RunSummary): void;
}

/** With `set lazy`, a module and those below it evaluate only what the recipes to be run may read. */
function wantedBy(recipes: ReadonlySet<Recipe>, isLinked: boolean): Wanted {
  const byModule = recipesByModule(recipes);
  const variablesOf = (module: Module): string[] | 'all' => {
    const isLazy = lineageOf(module).some(({ settings }) => settings.lazy);
    return isLazy ? (byModule.get(module) ?? []).flatMap(variablesOfRecipe) : 'all';
  };
  return { modules: byModule.keys(), variablesOf, isLinked };
}

/** The recipes whose calls are looked at before anything runs. That also makes their secrets known in time. */
function recipesToCheck({ recipes, selection }: RunGraph): Recipe[] {
  const quotes =
    selection.invocations.some(needsQuotes) || [...recipes].some(({ value }) => value && !isHarmless(value));
  return [...recipes].filter(
    ({ parameters, extensions: { dotenv, secrets, templates } }) =>
      dotenv.length + secrets.length + templates.size > 0 || (quotes && parameters.length > 0),
  );
}

async function tuneFor({ recipes, config }: RunGraph): Promise<void> {
  const cached = [...recipes].filter(isCached).length;
  if (cached < MANY_RECIPES) return;
  if (cached < VERY_MANY_RECIPES) tuneForShortRun();
  if (config.parallel) (await import('../system/threads/bundles.js')).expectManySmallJobs();
}

export function stopAfterTimeout(supervisor: Supervisor, { timeout }: Config): NodeJS.Timeout | undefined {
  if (!timeout) return undefined;
  const reason = new JrError(`timed out after ${timeout.text}`, { kind: 'stopped', exitCode: TIMEOUT_EXIT_CODE });
  return setTimeout(() => void supervisor.stop(reason, 'all'), timeout.milliseconds);
}

/** What the run as a whole fails with, given what the scheduler threw. */
function errorOfRun(
  thrown: unknown,
  earliest: Failure | undefined,
  policy: FailurePolicy,
  supervisor: Supervisor,
): unknown {
  const { stopReason, caught } = supervisor;
  if (!(thrown instanceof JrError)) return thrown;
  if (stopReason && !stopReason.silent) return stopReason;
  if (policy.keepsGoing && caught) return interruption(caught);
  // A service gets the signal that ends a watch too, but the watch ends without a message.
  if (thrown.kind === 'stopped' && !thrown.silent) return stopReason?.message === thrown.message ? stopReason : thrown;
  return earliest?.error ?? thrown;
}

export async function runRecipes(
  graph: RunGraph,
  supervisor: Supervisor,
  report: ErrorPrinter,
  { observer, planner, earlier, onStart }: RunHooks = {},
): Promise<void> {
  const { config } = graph;
  const { root, invocations, linked } = graph.selection;
  const { recipes } = graph.whole;
  const policy = failurePolicyOf(config);
  const hasServices = [...recipes].some(isService);
  const hasLifetimes = hasServices || [...recipes].some(({ extensions }) => extensions.cleanUps.length > 0);
  const sharesNames = invocations.some(({ isMatch }) => isMatch) || [...recipes].some(isLinkedBeforeRun);
  const printer = new FailurePrinter(report, sharesNames);
  const results = new Results(showsFailuresAtOnce(config, recipes) ? (failure) => printer.show(failure) : undefined);
  const memory = new RunMemory(graph, observer === undefined, earlier?.writes);
  const labels = new Labels(graph);
  const summary = { graph, labels, results };
  const began = process.uptime();
  onStart?.(summary);
  const timer = stopAfterTimeout(supervisor, config);
  try {
    await tuneFor(graph);
    if (config.noInput && !config.yes) (await import('./execute/checks.js')).refuseConfirmations(graph);
    const wanted = { ...wantedBy(recipes, linked !== undefined), secrets: graph.secrets };
    const modules = await evaluateModules(root, config, supervisor, wanted);
    const checked = recipesToCheck(graph);
    if (checked.length > 0) await (await import('./execute/checks.js')).checkCalls(graph, modules, checked);
    let context: RunContext = {
      graph,
      config,
      policy,
      modules,
      results,
      memory,
      observer,
      planner,
      labels,
      openChannel: await channelsFor(config),
      slots: new Limiter(config.jobs ?? Infinity),
      prompts: new Limiter(1),
    };
    const gate = new Gate(policy, supervisor);
    let lifetimes: LifetimeHooks | undefined;
    if (earlier) ({ context, lifetimes } = await earlier.continueWith(context, gate));
    else if (hasLifetimes) {
      const { Lifetimes } = await import('./lifetime/lifetimes.js');
      lifetimes = await Lifetimes.create(context, gate);
    }
    await new Scheduler(context, gate, lifetimes).run(invocations, false);
    supervisor.throwIfStopped();
  } catch (thrown) {
    // A service that dies makes its dependants fail, so the earliest failure is the one that tells the cause.
    const earliest = policy.countsEveryFailure || hasServices ? results.failures[0] : undefined;
    const error = errorOfRun(thrown, earliest, policy, supervisor);
    if (policy.keepsGoing && results.failures.length > 0 && !config.quiet)
      (await import('./report/failures.js')).summarizeFailures(summary, began);
    throw printer.toThrow(error, results.failures);
  } finally {
    clearTimeout(timer);
    await supervisor.settled();
    await memory.finish();
  }
}
