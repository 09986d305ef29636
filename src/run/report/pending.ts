// In a plan, the recipes that would have run by now. A plan runs nothing, so their files are not yet as a later recipe
// would find them.
import type { DeclaredFiles } from '../../cache/recipe/declared-files.js';
import type { FileSet } from '../../fileset/file-set.js';
import { mayRead } from '../../fileset/overlap.js';
import { PathIndex } from '../../fileset/path-index.js';
import type { Recipe } from '../../model/justfile.js';
import { remembered } from '../../system/remembered.js';
import type { Job } from '../execute/job.js';
import type { Affected } from '../graph/affected.js';
import { mayWriteAnywhere } from '../graph/files.js';

/** A recipe that would run or be restored, or that is up to date only if an earlier recipe leaves its files alone. */
export interface Pending {
  readonly job: Job;
  /**
   * The job that a reason names. If `job` is up to date unless an earlier job changes its files, this is the earlier
   * job.
   */
  readonly cause: Job;
  readonly outputs: FileSet;
  /** Whether the plan knows which files the recipe would leave, as it does for a restore. */
  readonly isForeseen: boolean;
}

/** The pending recipes that matter to one recipe. */
export interface Earlier {
  /** The recipe's pending dependencies, nearest first, and then the other pending recipes whose outputs it may read. */
  readonly all: readonly Pending[];
  /** The pending recipes that may change the recipe's files in ways that the plan cannot foresee. */
  readonly unforeseen: readonly Pending[];
}

export class PendingRecipes {
  latest: Pending | undefined;
  private readonly byRecipe = new Map<Recipe, Pending[]>();
  private readonly byOutputs = new PathIndex<Pending>();
  /** For each recipe, the other pending recipes whose outputs it may read. */
  private readonly byReader = new Map<Recipe, Pending[]>();
  private readonly writingAnywhere: Pending[] = [];

  constructor(private readonly affected: Affected) {}

  add(pending: Pending): void {
    const { job, outputs, isForeseen } = pending;
    this.latest = pending;
    remembered(this.byRecipe, job.recipe, () => []).push(pending);
    this.byOutputs.add(pending, outputs.bases);
    if (mayWriteAnywhere(job.recipe) && !isForeseen) this.writingAnywhere.push(pending);
    for (const reader of this.affected.readersOfOutputs(outputs))
      if (reader !== job.recipe) remembered(this.byReader, reader, () => []).push(pending);
  }

  /** Whether the same recipe would have run with the same arguments already. */
  hasRun({ recipe, label }: Job): boolean {
    return this.byRecipe.get(recipe)?.some(({ job, cause }) => job === cause && job.label === label) ?? false;
  }

  before({ recipe, label }: Job, { inputs, outputs }: DeclaredFiles): Earlier {
    const waitedFor = this.affected.files.graph.waitedForBy(recipe);
    const dependencies = waitedFor.flatMap((each) => this.byRecipe.get(each) ?? []);
    const writersOf = (files: FileSet): Pending[] =>
      [...this.byOutputs.near(files.bases)].filter(
        ({ job, outputs: written }) => job.recipe !== recipe && mayRead(files, written),
      );
    // The job's own inputs are compared too, since the graph does not know a directory that is an expression.
    const writers = new Set([...writersOf(inputs), ...(this.byReader.get(recipe) ?? [])]);
    const all = [...new Set([...dependencies, ...writers])];
    const mayReadAnything = this.affected.sources.get(recipe)!.unknownInRecipe !== undefined;
    const unforeseen = [
      ...all.filter((each) => !each.isForeseen || writers.has(each)),
      ...writersOf(outputs).filter((each) => !dependencies.includes(each)),
      ...waitedFor.flatMap((each) => this.byReader.get(each) ?? []),
      this.writingAnywhere.find(({ job }) => job.label !== label),
      mayReadAnything ? this.latest : undefined,
    ];
    return {
      all,
      unforeseen: unforeseen.filter((each) => each !== undefined).filter(({ job }) => job.label !== label),
    };
  }
}
