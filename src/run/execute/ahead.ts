// Works out the calls of a run before it starts, by evaluating the arguments that recipes give their dependencies.
import { JrError } from '../../diagnostics/error.js';
import { isStop } from '../../diagnostics/stop.js';
import type { LiveModule } from '../../evaluate/evaluator.js';
import { variablesOfRecipe } from '../../evaluate/references.js';
import type { Dependency, Module, Recipe } from '../../model/justfile.js';
import { recipesByModule } from '../../model/queries.js';
import { closureOf } from '../../system/closure.js';
import type { Exit } from '../../system/process/api.js';
import { Supervisor } from '../../system/process/supervisor.js';
import { remembered } from '../../system/remembered.js';
import { directoryAhead } from '../graph/declarations.js';
import { type EvaluatedFiles, namesComputedFiles } from '../graph/files.js';
import type { RunGraph } from '../graph/graph.js';
import { type Invocation, invocationKeyOf } from '../invoke/arguments.js';
import { invocationsOf, invocationWith, literalInvocationOf } from '../invoke/parameters.js';
import { DIRECT_CHANNEL } from '../output/channel.js';
import { Job } from './job.js';
import { evaluateModules } from './modules.js';

/** Refuses every command, so that no backtick runs before its time, or twice. It also keeps a FIFO from being read. */
export class NoCommands extends Supervisor {
  constructor() {
    super({ marksProcesses: true });
  }

  override run(): Promise<Exit> {
    return Promise.reject(new JrError('this value is known only in a run', { kind: 'not-constant' }));
  }
}

export interface Lookahead {
  readonly graph: RunGraph;
  readonly modules: ReadonlyMap<Module, LiveModule>;
  readonly supervisor: Supervisor;
  /** The recipes whose calls are wanted. */
  readonly wanted: ReadonlySet<Recipe>;
  /** This is given a bound job for each call of a wanted recipe. */
  visit(job: Job): Promise<void>;
  /** This is called for each call that cannot be worked out. There is no job if its arguments are not known. */
  miss(recipe: Recipe, job?: Job, error?: JrError): void;
}

/** The wanted recipes, and those through which a run comes to them. */
function leadingTo(wanted: Iterable<Recipe>, graph: RunGraph): Set<Recipe> {
  return closureOf(wanted, (recipe) => [...graph.dependantsOf(recipe), ...graph.cleanedUpBy(recipe)]);
}

export async function visitCalls({ graph, modules, supervisor, wanted, visit, miss }: Lookahead): Promise<void> {
  const leading = leadingTo(wanted, graph);
  // A recipe stands for its calls with unknown arguments. A Map's iterator also visits what is added on the way.
  const calls = new Map<string | Recipe, Invocation | Recipe>();
  const add = (call: Invocation): unknown => leading.has(call.recipe) && calls.set(invocationKeyOf(call), call);
  const named = new Set(graph.selection.invocations);
  named.forEach(add);
  for (const call of calls.values()) {
    const recipe = 'args' in call ? call.recipe : call;
    const dependencies = graph.dependenciesOf(recipe).filter((each) => leading.has(each.recipe));
    const computed: Dependency[] = [];
    for (const dependency of dependencies) {
      const literal = literalInvocationOf(dependency);
      if (literal) add(literal);
      else computed.push(dependency);
    }
    for (const cleanUp of recipe.extensions.cleanUps) add(invocationWith(cleanUp, []));
    if (computed.length === 0 && !wanted.has(recipe)) continue;

    const live = modules.get(recipe.module);
    const isDependency = 'args' in call && !named.has(call);
    const job = 'args' in call && live ? new Job(call, live, supervisor, DIRECT_CHANNEL, isDependency) : undefined;
    let failure: JrError | undefined;
    const succeeds = async (step: (known: Job) => Promise<unknown>): Promise<boolean> => {
      try {
        if (job) await step(job);
        return job !== undefined;
      } catch (error) {
        if (isStop(error)) throw error;
        failure = error as JrError;
        return false;
      }
    };
    const isBound = await succeeds((known) => known.bind());
    if (wanted.has(recipe) && !(isBound && (await succeeds(visit)))) miss(recipe, job, failure);
    for (const dependency of computed) {
      const follow = async (known: Job): Promise<void> =>
        (await invocationsOf(dependency, known.invocation, known.headerEvaluator)).forEach(add);
      if (!(isBound && (await succeeds(follow)))) calls.set(dependency.recipe, dependency.recipe);
    }
  }
}

/** Evaluates where the `wanted` recipes run and which files they name, for each of their calls. */
export async function evaluateFiles(
  graph: RunGraph,
  wanted: ReadonlySet<Recipe>,
  supervisor: Supervisor,
): Promise<Map<Recipe, EvaluatedFiles>> {
  const evaluated = new Map<Recipe, EvaluatedFiles>();
  if (wanted.size === 0) return evaluated;
  const { root, linked } = graph.selection;
  const needsValues = (recipe: Recipe): boolean =>
    wanted.has(recipe) || !recipe.dependencies.every(literalInvocationOf);
  const byModule = recipesByModule([...leadingTo(wanted, graph)].filter(needsValues));
  const modules = await evaluateModules(root, graph.config, supervisor, {
    modules: byModule.keys(),
    variablesOf: (module) => (byModule.get(module) ?? []).flatMap(variablesOfRecipe),
    isLinked: linked !== undefined,
    secrets: graph.secrets,
  }).catch((error: unknown) =>
    (error as JrError).kind === 'not-constant' ? new Map<Module, LiveModule>() : Promise.reject(error),
  );
  const of = (recipe: Recipe): EvaluatedFiles =>
    remembered(evaluated, recipe, () => ({ calls: [], dotenvPaths: [], isComplete: true }));
  await visitCalls({
    graph,
    modules,
    supervisor,
    wanted,
    async visit(job) {
      of(job.recipe).calls.push({ directory: await job.workingDirectory(), extensions: await job.extensions() });
      of(job.recipe).dotenvPaths.push(...job.dotenvPaths);
    },
    miss(recipe, job) {
      of(recipe).isComplete = false;
      // A watch has to notice when a missing file appears.
      of(recipe).dotenvPaths.push(...(job?.dotenvPaths ?? []));
    },
  });
  return evaluated;
}

/** The files whose names have `{{…}}`, and the directory of each value of `jr:each`, as far as no command is needed. */
export function evaluateWithoutCommands(graph: RunGraph): Promise<Map<Recipe, EvaluatedFiles>> {
  const isWanted = (recipe: Recipe): boolean =>
    namesComputedFiles(recipe) || (recipe.value !== undefined && directoryAhead(recipe, graph.config) === undefined);
  return evaluateFiles(graph, new Set([...graph.recipes].filter(isWanted)), new NoCommands());
}
