// What a run has yet to do, as far as can be told without evaluating anything ahead of its time.
import type { Dependency, Recipe } from '../../model/justfile.js';
import type { RunGraph } from '../graph/graph.js';
import { invocationKeyOf } from '../invoke/arguments.js';
import { invocationWith, literalInvocationOf } from '../invoke/parameters.js';
import type { Stage, TaskSet } from '../schedule/task.js';

/** A task, or a stand-in for a task that the scheduler has not created yet. */
export interface Step {
  readonly recipe: Recipe;
  /** There is no key while the step's arguments have not been evaluated. */
  readonly key: string | undefined;
  /** There is no set if the scheduler has not created the step's `TaskSet` yet. */
  readonly set: TaskSet | undefined;
  readonly stage: Stage;
  readonly priors?: readonly Step[] | undefined;
  readonly subsequents?: readonly Step[] | undefined;
}

/** A step whose arguments are unknown may be any step of its recipe. */
export function mayBeSame(a: Step, b: Step): boolean {
  return a.recipe === b.recipe && (a.key === b.key || a.key === undefined || b.key === undefined);
}

/** One step for each recipe and list of arguments. */
export class StepSet {
  private readonly byRecipe = new Map<Recipe, Map<string | undefined, Step>>();

  constructor(steps: Iterable<Step>) {
    for (const step of steps) {
      const byKey = this.byRecipe.get(step.recipe) ?? new Map<string | undefined, Step>();
      this.byRecipe.set(step.recipe, byKey.set(step.key, step));
    }
  }

  get isEmpty(): boolean {
    return this.byRecipe.size === 0;
  }

  get steps(): Step[] {
    return [...this.byRecipe.values()].flatMap((byKey) => [...byKey.values()]);
  }

  mayInclude({ recipe, key }: Step): boolean {
    const byKey = this.byRecipe.get(recipe);
    return byKey !== undefined && (key === undefined || byKey.has(key) || byKey.has(undefined));
  }
}

function knownKey(dependency: Dependency): string | undefined {
  const invocation = literalInvocationOf(dependency);
  return invocation && invocationKeyOf(invocation);
}

/** The walk is lazy and takes the latest step first, since the first unfinished step answers most questions. */
function* walk(starts: readonly Step[], next: (step: Step) => readonly Step[], seen: Set<Step>): Generator<Step> {
  const pending = [...starts];
  for (let step = pending.pop(); step; step = pending.pop()) {
    if (seen.has(step)) continue;
    seen.add(step);
    yield step;
    for (const other of next(step)) pending.push(other);
  }
}

function isOver({ stage }: Step): boolean {
  return stage === 'ended' || stage === 'joined';
}

/** What a run has yet to do, at one moment. */
export interface RemainingWork {
  readonly forecast: Forecast;
  /** All that is running or may yet run, clean-ups included. */
  upcoming(): Iterable<Step>;
}

/**
 * Reads the tasks that exist, and forecasts the rest. A forecast is out of date as soon as any task changes its stage.
 */
export class Forecast {
  private readonly forecasts = new Map<TaskSet | undefined, Map<string | Recipe, Step>>();

  constructor(private readonly graph: RunGraph) {}

  /** The steps that have not ended, among `roots` and all that they will lead to. */
  *upcoming(roots: readonly Step[]): Generator<Step> {
    const next = (step: Step): Step[] => {
      if (isOver(step)) return [];
      return [...this.dependenciesOf(step), ...step.recipe.extensions.cleanUps.map((recipe) => this.cleanUp(recipe))];
    };
    for (const step of walk(roots, next, new Set())) if (!isOver(step)) yield step;
  }

  /** The dependencies, however indirect, that run before the body of `step`. The steps in `seen` are left out. */
  transitiveDependencies(
    step: Step,
    seen: Set<Step> = new Set(),
    looksBelow: (step: Step) => boolean = () => true,
  ): Iterable<Step> {
    return walk(this.priorsOf(step), (each) => (looksBelow(each) ? this.dependenciesOf(each) : []), seen);
  }

  cleanUp(recipe: Recipe): Step {
    return this.expect(recipe, invocationKeyOf(invocationWith(recipe, [])), undefined);
  }

  private priorsOf(step: Step): readonly Step[] {
    return step.priors ?? this.expectAll(this.graph.priorsOf(step.recipe), step.set);
  }

  private dependenciesOf(step: Step): Step[] {
    const subsequents = step.subsequents ?? this.expectAll(this.graph.subsequentsOf(step.recipe), undefined);
    return [...this.priorsOf(step), ...subsequents];
  }

  private expectAll(dependencies: readonly Dependency[], set: TaskSet | undefined): Step[] {
    return dependencies.map((dependency) => this.expect(dependency.recipe, knownKey(dependency), set));
  }

  private expect(recipe: Recipe, key: string | undefined, set: TaskSet | undefined): Step {
    // If a set has a task for a service, that task runs the service in the foreground, and no dependant shares it.
    const task = key === undefined || recipe.extensions.service ? undefined : set?.find(key);
    if (task) return task;
    const known = this.forecasts.get(set) ?? new Map<string | Recipe, Step>();
    const step = known.get(key ?? recipe) ?? { recipe, key, set, stage: 'waiting' };
    known.set(key ?? recipe, step);
    this.forecasts.set(set, known);
    return step;
  }
}
