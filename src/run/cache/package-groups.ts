// The groups of files that `^` and `jr:cache` add to a recipe's record and key.
import type { CacheContext } from '../../cache/recipe/context.js';
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import type { DependencyResult } from '../../cache/recipe/dependency-result.js';
import { resultOfGroup } from '../../cache/skip/file-groups.js';
import type { Recipe } from '../../model/justfile.js';
import { remembered } from '../../system/remembered.js';
import { GraphFiles } from '../graph/files.js';
import type { RunGraph } from '../graph/graph.js';

interface SurveyedGroup {
  readonly result: DependencyResult;
  /** Whether the recipe's key covers the group's files already, so that listing the group would only change the key. */
  isCoveredFor(recipe: Recipe): boolean;
}

export class PackageGroups {
  private readonly files: GraphFiles;
  private readonly surveyed = new Map<FileDeclaration, Promise<SurveyedGroup>>();
  /** Every recipe asks for the same few groups, and waiting for each again would show in a large workspace. */
  private readonly settled = new Map<FileDeclaration, SurveyedGroup>();

  constructor(
    graph: RunGraph,
    private readonly context: CacheContext,
  ) {
    this.files = new GraphFiles(graph.whole);
  }

  /**
   * The groups that the record and key of `recipe` list. These include the groups of `uncached`, its nearest
   * dependencies that have no record of their own. `declaration` is the recipe's, if that is known.
   */
  async resultsFor(
    recipe: Recipe,
    declaration: FileDeclaration | undefined,
    uncached: readonly Recipe[],
  ): Promise<DependencyResult[]> {
    const groups = new Set(declaration && this.files.packages.topFilesFor(declaration));
    for (const each of [recipe, ...uncached])
      for (const group of (await this.files.packages.inputsOf(each)).groups) groups.add(group);
    const results: DependencyResult[] = [];
    for (const group of groups) {
      if (!this.settled.has(group))
        this.settled.set(group, await remembered(this.surveyed, group, () => this.survey(group)));
      const { result, isCoveredFor } = this.settled.get(group)!;
      if (!isCoveredFor(recipe)) results.push(result);
    }
    return results;
  }

  private async survey(group: FileDeclaration): Promise<SurveyedGroup> {
    const { graph } = this.files;
    const result = await resultOfGroup(group, this.context, !graph.config.plans);
    if (!result.provenance) return { result, isCoveredFor: () => false };
    const paths = [...result.seen.inputs.names, ...result.seen.outputs.names].map((name) => result.files.pathOf(name));
    if (paths.length === 0) return { result, isCoveredFor: () => true };
    const covered = graph.withWaiters(this.files.declarersOf(paths));
    return { result, isCoveredFor: (recipe) => covered.has(recipe) };
  }
}
