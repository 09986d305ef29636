import { JrError } from '../../diagnostics/error.js';
import { count } from '../../diagnostics/phrases.js';
import { variablesOfRecipe } from '../../evaluate/references.js';
import type { Config } from '../../model/config.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { lineageOf } from '../../model/module-tree.js';
import { reachableFrom } from '../../model/queries.js';
import { log } from '../../system/output.js';
import { interruption } from '../../system/process/signals.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import { remembered } from '../../system/remembered.js';
import { type BodyObserver, RunMemory } from '../execute/outcome.js';
import type { Plan } from '../invoke/plan.js';
import { evaluateModules, type Wanted } from '../modules.js';
import { channelsFor } from '../output/channel.js';
import { type FailurePolicy, failurePolicyOf } from './failure-policy.js';
import { Gate } from './gate.js';
import { type Failure, Ledger } from './ledger.js';
import { Limiter } from '../../system/limiter.js';
import { type Reporter, Reports } from './reports.js';
import { type Overseer, type RunContext, Scheduler } from './scheduler.js';

const TIMEOUT_EXIT_CODE = 124;

/** With `set lazy`, a module and those below it evaluate only what the recipes to be run may read. */
function wantedBy(recipes: ReadonlySet<Recipe>, isLinked: boolean): Wanted {
  const byModule = new Map<Module, Recipe[]>();
  for (const recipe of recipes) remembered(byModule, recipe.module, () => []).push(recipe);
  const variablesOf = (module: Module): string[] | 'all' => {
    const isLazy = lineageOf(module).some(({ settings }) => settings.lazy);
    return isLazy ? (byModule.get(module) ?? []).flatMap(variablesOfRecipe) : 'all';
  };
  return { modules: byModule.keys(), variablesOf, isLinked };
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
  earliest: Failure | undefined,
  policy: FailurePolicy,
  supervisor: Supervisor,
): unknown {
  const { stopReason, caught } = supervisor;
  if (!(thrown instanceof JrError)) return thrown;
  if (stopReason && !stopReason.silent) return stopReason;
  if (policy.keepsGoing && caught) return interruption(caught);
  if (thrown.kind === 'stopped' && !thrown.silent) return thrown;
  return earliest?.error ?? thrown;
}

export async function runRecipes(
  { root, invocations, graph }: Plan,
  config: Config,
  supervisor: Supervisor,
  report: Reporter,
  observer?: BodyObserver,
): Promise<void> {
  const policy = failurePolicyOf(config);
  const recipes = reachableFrom(invocations.map(({ recipe }) => recipe));
  const hasServices = [...recipes].some(({ extensions }) => extensions.service !== undefined);
  const needsTeardown = hasServices || [...recipes].some(({ extensions }) => extensions.cleanUps.length > 0);
  const sharesNames =
    invocations.some(({ isMatch }) => isMatch) || [...recipes].some(({ extensions }) => extensions.needs.length > 0);
  const reports = new Reports(report, sharesNames);
  const ledger = new Ledger(policy.keepsGoing ? (failure) => reports.show(failure) : undefined);
  const memory = new RunMemory(observer);
  const timer = stopAfterTimeout(supervisor, config);
  try {
    const context: RunContext = {
      config,
      policy,
      modules: await evaluateModules(root, config, supervisor, wantedBy(recipes, graph !== undefined)),
      ledger,
      memory,
      openChannel: await channelsFor(config),
      slots: new Limiter(config.jobs ?? Infinity),
      prompts: new Limiter(1),
    };
    const gate = new Gate(policy, supervisor);
    let overseer: Overseer | undefined;
    if (needsTeardown) {
      const { Teardown } = await import('./teardown/teardown.js');
      overseer = await Teardown.create(context, gate, invocations);
    }
    await new Scheduler(context, gate, overseer).run(invocations, false);
    supervisor.throwIfStopped();
  } catch (thrown) {
    // A service that dies makes its dependants fail, so it is the earliest failure that tells the cause.
    const earliest = policy.countsEveryFailure || hasServices ? ledger.failures[0] : undefined;
    const error = errorOfRun(thrown, earliest, policy, supervisor);
    if (policy.countsEveryFailure || needsTeardown) for (const failure of ledger.failures) reports.show(failure);
    if (policy.keepsGoing && ledger.failures.length > 0 && !config.quiet) summarize(ledger);
    throw reports.toThrow(error, ledger.failures);
  } finally {
    clearTimeout(timer);
    await supervisor.settled();
    await memory.finish();
  }
}
