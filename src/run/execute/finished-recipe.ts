import type { DependencyResult } from '../../cache/dependency-result.js';
import type { Store } from '../../cache/store/store.js';
import { Writes } from '../../cache/writes.js';
import type { IgnoredFiles } from '../../fileset/git/ignored-files.js';
import type { Recipe } from '../../model/justfile.js';
import type { Expression } from '../../syntax/ast.js';
import { attributeOf } from '../../syntax/attribute-table.js';
import type { Job } from './job.js';

/** The `outputs` of its `[cache]`. */
export function cacheOutputsOf({ node }: Recipe): Expression | undefined {
  return attributeOf(node, 'cache')?.keys.get('outputs')?.value;
}

/** Whether it may be skipped. Its own result then stands for those of its prior dependencies. */
export function isCached({ extensions }: Recipe): boolean {
  return extensions.inputs.length > 0 && !extensions.service;
}

/** Whether it counts for the recipes that depend on it. */
export function declaresFiles(recipe: Recipe): boolean {
  const { inputs, outputs } = recipe.extensions;
  return inputs.length + outputs.length > 0 || cacheOutputsOf(recipe) !== undefined;
}

/** What a recipe that has succeeded hands to those that depend on it. */
export interface FinishedRecipe {
  readonly recipe: Recipe;
  /** Those of the dependencies that ran before it. */
  readonly priors: readonly FinishedRecipe[];
  /** Those of the recipes after its `&&`, which its dependants also wait for. */
  readonly subsequents: readonly FinishedRecipe[];
  /** What it made, if it declares any files. It is worked out only for a dependant that may be skipped. */
  readonly result?: () => Promise<DependencyResult>;
}

/** Sees the body of each recipe run, as `--audit` does. `run` returns the body's evaluated lines. */
export interface BodyObserver {
  observe(job: Job, run: () => Promise<readonly string[]>): Promise<readonly string[]>;
}

/** Takes the place of each body under `--plan`. */
export interface BodyPlanner {
  plan(job: Job, priors: readonly FinishedRecipe[], memory: RunMemory): Promise<FinishedRecipe>;
}

/** What the recipes of one run have found out so far. */
export class RunMemory {
  /** For each record, the hashes of the argument lists that this run has asked for so far. */
  readonly requested = new Map<string, Set<string>>();
  /** git's rules by the top of each project, and the write counter when they were last known to hold. */
  readonly ignoredFiles = new Map<string, { readonly files: IgnoredFiles; clock: number }>();
  /** Opened by the first recipe that needs it. */
  store: Promise<Store> | undefined;

  constructor(
    readonly observer?: BodyObserver,
    readonly planner?: BodyPlanner,
    readonly writes: Writes = new Writes(),
  ) {}

  /** Waits for uploads. */
  async finish(): Promise<void> {
    // A store that would not open has failed its recipe already.
    const store = await this.store?.catch(() => undefined);
    await store?.finish();
  }
}
