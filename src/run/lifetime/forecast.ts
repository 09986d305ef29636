// What a run has yet to do, as far as can be told without evaluating anything ahead of its time.
import type { Dependency, Recipe } from '../../model/justfile.js';
import type { RunGraph } from '../graph/graph.js';
import { invocationWith, literalInvocationOf } from '../invoke/parameters.js';
import { type Stage, taskKeyOf, type TaskSet } from '../schedule/task.js';

/** A task, or the forecast of one. */
export interface Step {
  readonly recipe: Recipe;
  /** Undefined if its arguments are yet to be evaluated. */
  readonly key: string | undefined;
  /** Undefined for a set that does not exist yet. */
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
  return invocation && taskKeyOf(invocation);
}

/** Lazy, and latest first: most questions are answered by the first step found that has yet to run. */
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

/** Reads the graph of tasks, and forecasts the rest. It is out of date as soon as one of them moves on. */
export class Forecast {
  private readonly forecasts = new Map<TaskSet | undefined, Map<string, Step>>();

  constructor(private readonly graph: RunGraph) {}

  /** The steps that have not ended, among `roots` and all that they will lead to. */
  *upcoming(roots: readonly Step[]): Generator<Step> {
    const next = (step: Step): Step[] => {
      if (isOver(step)) return [];
      return [...this.dependenciesOf(step), ...step.recipe.extensions.cleanUps.map((recipe) => this.cleanUp(recipe))];
    };
    for (const step of walk(roots, next, new Set())) if (!isOver(step)) yield step;
  }

  /** All that has run, or will, before the body of `step` and for its sake. What is `seen` already is left out. */
  transitiveDependencies(
    step: Step,
    seen: Set<Step> = new Set(),
    looksBelow: (step: Step) => boolean = () => true,
  ): Iterable<Step> {
    return walk(this.priorsOf(step), (each) => (looksBelow(each) ? this.dependenciesOf(each) : []), seen);
  }

  cleanUp(recipe: Recipe): Step {
    return this.expect(recipe, taskKeyOf(invocationWith(recipe, [])), undefined);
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
    // The task that a set has for a service is its run in the foreground, which no dependant shares.
    const task = key === undefined || recipe.extensions.service ? undefined : set?.find(key);
    if (task) return task;
    const known = this.forecasts.get(set) ?? new Map<string, Step>();
    const step = known.get(key ?? recipe.path) ?? { recipe, key, set, stage: 'waiting' };
    known.set(key ?? recipe.path, step);
    this.forecasts.set(set, known);
    return step;
  }
}
