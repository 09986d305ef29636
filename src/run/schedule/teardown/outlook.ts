// What a run has yet to do, as far as can be told without evaluating anything ahead of its time.
import type { Dependency, Recipe } from '../../../model/justfile.js';
import { invocationWith } from '../../invoke/parameters.js';
import { keyOf, type Stage, type TaskSet } from '../task.js';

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

/** Steps by recipe and arguments. One whose arguments are unknown may be any step of its recipe. */
export class Invocations {
  private readonly keys = new Map<Recipe, Set<string | undefined>>();

  constructor(steps: Iterable<Step>) {
    for (const { recipe, key } of steps) this.keys.set(recipe, (this.keys.get(recipe) ?? new Set()).add(key));
  }

  mayInclude({ recipe, key }: Step): boolean {
    const keys = this.keys.get(recipe);
    return keys !== undefined && (key === undefined || keys.has(key) || keys.has(undefined));
  }
}

function knownKey({ recipe, node }: Dependency): string | undefined {
  const literals = node.args.flatMap((argument) => (argument.kind === 'string' ? [[argument.value]] : []));
  return literals.length === node.args.length ? keyOf(invocationWith(recipe, literals)) : undefined;
}

function closure(starts: Iterable<Step>, next: (step: Step) => readonly Step[]): Set<Step> {
  const reached = new Set(starts);
  for (const step of reached) for (const other of next(step)) reached.add(other);
  return reached;
}

/** One look at the graph of tasks. It is out of date as soon as one of them moves on. */
export class Outlook {
  private readonly forecasts = new Map<TaskSet | undefined, Map<string, Step>>();

  constructor(private readonly followsDependencies: boolean) {}

  priorsOf(step: Step): readonly Step[] {
    const { dependencies, node } = step.recipe;
    return step.priors ?? this.forecastAll(dependencies.slice(0, node.priorCount), step.set);
  }

  /** The steps that have not ended, among `roots` and all that they will lead to. */
  upcoming(roots: Iterable<Step>): Step[] {
    const reached = closure(roots, (step) => {
      if (step.stage === 'ended' || step.stage === 'joined') return [];
      return [...this.dependenciesOf(step), ...step.recipe.extensions.cleanUps.map((recipe) => this.cleanUp(recipe))];
    });
    return [...reached].filter(({ stage }) => stage !== 'ended' && stage !== 'joined');
  }

  /** All that has run, or will, before the body of any of `steps` and for its sake. */
  groundworkOf(steps: readonly Step[], looksBelow: (step: Step) => boolean = () => true): Set<Step> {
    const priors = steps.flatMap((step) => this.priorsOf(step));
    return closure(priors, (step) => (looksBelow(step) ? this.dependenciesOf(step) : []));
  }

  cleanUp(recipe: Recipe): Step {
    return this.forecast(recipe, keyOf(invocationWith(recipe, [])), undefined);
  }

  private dependenciesOf(step: Step): Step[] {
    const { dependencies, node } = step.recipe;
    const subsequents = step.subsequents ?? this.forecastAll(dependencies.slice(node.priorCount), undefined);
    return [...this.priorsOf(step), ...subsequents];
  }

  private forecastAll(dependencies: readonly Dependency[], set: TaskSet | undefined): Step[] {
    if (!this.followsDependencies) return [];
    return dependencies.map((dependency) => this.forecast(dependency.recipe, knownKey(dependency), set));
  }

  private forecast(recipe: Recipe, key: string | undefined, set: TaskSet | undefined): Step {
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
