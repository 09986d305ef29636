// One row for each recipe of a run or a plan, including the recipes that were never reached.
import { JrError, placeOfFailure } from '../../diagnostics/error.js';
import type { Span } from '../../diagnostics/source.js';
import { isQuietStop, isStop } from '../../diagnostics/stop.js';
import type { Dependency, Recipe } from '../../model/justfile.js';
import { pathWithoutValue, recipesIn } from '../../model/queries.js';
import { inOrder } from '../../system/in-order.js';
import { causeOf } from '../../system/os-error.js';
import { remembered } from '../../system/remembered.js';
import { hideSecrets } from '../../system/secrets.js';
import type { Outcome, Progress } from '../execute/progress.js';
import { type Invocation, invocationKeyOf } from '../invoke/arguments.js';
import { literalInvocationOf } from '../invoke/parameters.js';
import type { RunSummary } from '../schedule/context.js';
import { Task } from '../schedule/task.js';

export type RowOutcome = Outcome | 'fail' | 'not-run';

export interface Row {
  readonly label: string;
  readonly path: string;
  readonly arguments: readonly string[];
  readonly outcome: RowOutcome;
  readonly reason: string;
  /** Only a recipe that failed by itself has an exit code. */
  readonly exitCode: number | undefined;
  /** Where the recipe failed. */
  readonly failedAt: Span | undefined;
  /** Only a recipe with `jr:retry` counts its tries. */
  readonly tries: number | undefined;
  /** The times are in seconds since jr started. A recipe whose body has had no turn has no span. */
  readonly span: { readonly began: number; readonly ended: number } | undefined;
  /** The paths of the recipes that this recipe waits for, each with its value of `jr:each` if it has one. */
  readonly dependencies: readonly string[];
}

/**
 * A recipe that the scheduler never reached. The recipe has no invocation if its arguments would have needed
 * evaluating.
 */
interface Unreached {
  readonly recipe: Recipe;
  readonly invocation: Invocation | undefined;
}

type Node = Task | Unreached;

/** The tasks of the named recipes and of the clean-ups, with their dependencies before them. */
export function tasksOf({ results }: RunSummary): Task[] {
  return inOrder(results.roots, ({ priors = [], subsequents = [] }) => [...priors, ...subsequents]);
}

export function secondsText(seconds: number): string {
  if (seconds < 59.995) return `${seconds.toFixed(2)}s`;
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}m${String(whole % 60).padStart(2, '0')}s`;
}

function reasonOfError(error: unknown): string {
  if (!(error instanceof JrError)) return causeOf(error);
  return isQuietStop(error) ? `stopped: ${error.message}` : error.message.replace(/^recipe `[^`]*` /, '');
}

function reasonOfProgress({ reason = '', began, ready }: Progress): string {
  return ready === undefined || began === undefined ? reason : `${reason}, ready after ${secondsText(ready - began)}`;
}

class Rows {
  private readonly unreached = new Map<string, Unreached>();
  /** The keys of the tasks that have rows, and the paths of their recipes. */
  private readonly listed = new Set<string>();
  /**
   * For each recipe that failed or did not run because of another recipe, the label of the recipe that failed first.
   */
  private readonly blamed = new Map<Recipe, string>();

  constructor(
    private readonly run: RunSummary,
    private readonly began: number,
  ) {
    for (const { key, recipe, progress } of tasksOf(run)) if (progress) this.listed.add(key).add(recipe.path);
  }

  all(): Row[] {
    const { results, graph } = this.run;
    const { invocations } = graph.selection;
    const starts =
      results.roots.length > 0 ? results.roots : invocations.map((each) => this.unreachedOf(each.recipe, each));
    const priorsOf = ({ recipe }: Node): Unreached[] => (recipe.copiesFor ? [] : this.expected(graph.priorsOf(recipe)));
    const nodes = inOrder<Node>(
      starts,
      (node) => (node instanceof Task ? node.priors : undefined) ?? priorsOf(node),
      (node) =>
        (node instanceof Task ? node.subsequents : undefined) ?? this.expected(graph.subsequentsOf(node.recipe)),
    );
    return nodes.filter((node) => this.takesRow(node)).map((node) => this.rowOf(node));
  }

  private expected(dependencies: readonly Dependency[]): Unreached[] {
    return dependencies.map((each) => this.unreachedOf(each.recipe, literalInvocationOf(each)));
  }

  private unreachedOf(recipe: Recipe, invocation: Invocation | undefined): Unreached {
    return remembered(this.unreached, invocation ? invocationKeyOf(invocation) : recipe.path, () => ({
      recipe,
      invocation,
    }));
  }

  /** Several tasks may share one service, and under `--watch` a task may lead to the tasks of an earlier run. */
  private takesRow(node: Node): boolean {
    if (node instanceof Task && node.progress) return (node.progress.ended ?? Infinity) >= this.began;
    const key = node.invocation ? invocationKeyOf(node.invocation) : node.recipe.path;
    if (this.listed.has(key)) return false;
    this.listed.add(key).add(node.recipe.path);
    return true;
  }

  private rowOf(node: Node): Row {
    const { recipe, invocation } = node;
    const progress = (node instanceof Task && node.progress) || {};
    const label = invocation ? this.run.labels.of(invocation) : recipe.path;
    const listed = recipesIn(this.run.graph.priorsOf(recipe));
    // Only the run can tell which values of `jr:each` a stand-in has led to.
    const chosen = listed.some(({ copiesFor }) => copiesFor) && node instanceof Task ? node.priors : undefined;
    const dependencies = chosen?.map((task) => task.recipe) ?? listed;
    const { began, ended = process.uptime() } = progress;
    const { outcome, reason } = this.resultOf(recipe, label, progress, dependencies);
    const { tries } = progress;
    return {
      label,
      path: pathWithoutValue(recipe),
      arguments: invocation?.args.flat().map(hideSecrets) ?? [],
      outcome,
      reason: hideSecrets(tries !== undefined && tries > 1 ? `${reason}; ${tries} tries` : reason),
      failedAt: outcome === 'fail' ? placeOfFailure(progress.error, recipe.node.name) : undefined,
      tries,
      exitCode: isStop(progress.error) ? undefined : (progress.error as JrError).exitCode,
      span: began === undefined ? undefined : { began: Math.max(began, this.began), ended },
      dependencies: [...new Set(dependencies.map(({ path }) => path))],
    };
  }

  private resultOf(
    recipe: Recipe,
    label: string,
    progress: Progress,
    dependencies: readonly Recipe[],
  ): Pick<Row, 'outcome' | 'reason'> {
    if (progress.error !== undefined) {
      this.blamed.set(recipe, label);
      return { outcome: 'fail', reason: reasonOfError(progress.error) };
    }
    const { config, notes } = this.run.graph;
    const note = config.plans && notes.has(recipe) ? `; ${notes.get(recipe)}` : '';
    if (progress.outcome) return { outcome: progress.outcome, reason: reasonOfProgress(progress) + note };
    const failed = dependencies.map((each) => this.blamed.get(each)).find(Boolean);
    if (failed === undefined) return { outcome: 'not-run', reason: 'the run ended before the recipe could start' };
    this.blamed.set(recipe, failed);
    return { outcome: 'not-run', reason: `it needs \`${failed}\`, which failed` };
  }
}

/** The rows are in the order of a run without `--parallel`. `began` is the time at which the run began. */
export function rowsOf(run: RunSummary, began: number): Row[] {
  return new Rows(run, began).all();
}
