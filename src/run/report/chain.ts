// The longest chain of recipes that waited for each other. No value of `--jobs` makes a run shorter than this chain.
import { hasBody } from '../../model/queries.js';
import { inOrder } from '../../system/in-order.js';
import type { RunSummary } from '../schedule/context.js';
import type { Task } from '../schedule/task.js';
import { tasksOf } from './rows.js';

export interface Chain {
  readonly labels: readonly string[];
  readonly seconds: number;
}

/** Dependants wait for a service only until it is ready. */
function secondsOf({ progress }: Task, runBegan: number): number {
  if (progress?.began === undefined) return 0;
  return Math.max(0, (progress.ready ?? progress.ended ?? process.uptime()) - Math.max(progress.began, runBegan));
}

export function longestChainOf(run: RunSummary, began: number): Chain {
  const lengths = new Map<Task, number>();
  const lengthOf = (tasks: readonly Task[]): number => (tasks[0] ? lengths.get(tasks[0])! : 0);
  const longest = (tasks: readonly Task[] = []): Task[] =>
    tasks.toSorted((a, b) => lengths.get(b)! - lengths.get(a)!).slice(0, 1);
  for (const task of tasksOf(run))
    lengths.set(task, lengthOf(longest(task.priors)) + secondsOf(task, began) + lengthOf(longest(task.subsequents)));

  const top = longest(run.results.roots);
  const tasks = inOrder(
    top,
    ({ priors }) => longest(priors),
    ({ subsequents }) => longest(subsequents),
  );
  const working = tasks.filter((task) => hasBody(task.recipe) && secondsOf(task, began) > 0);
  return { labels: working.map(({ invocation }) => run.labels.of(invocation)), seconds: lengthOf(top) };
}
