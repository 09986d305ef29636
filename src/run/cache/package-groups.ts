// The groups of files that `^` and `jr:cache` add to a recipe's record and key.
import type { CacheContext } from '../../cache/recipe/context.js';
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import type { DependencyResult } from '../../cache/recipe/dependency-result.js';
import { resultOfGroup, resultOfPart } from '../../cache/skip/file-groups.js';
import { partsOfLock } from '../../cache/skip/lock-parts.js';
import type { Recipe } from '../../model/justfile.js';
import { remembered } from '../../system/remembered.js';
import type { Parts } from '../../workspace/locks/sources.js';
import { GraphFiles } from '../graph/files.js';
import type { RunGraph } from '../graph/graph.js';
import type { LockGroup } from '../graph/packages.js';

interface SurveyedGroup {
  readonly result: DependencyResult;
  /** If the group is a lock file, these are the hashes of its parts. */
  readonly parts?: Parts;
  /** Whether the recipe's key covers the group's files already, so that listing the group would only change the key. */
  isCoveredFor(recipe: Recipe): boolean;
}

export class PackageGroups {
  private readonly files: GraphFiles;
  private readonly surveyed = new Map<FileDeclaration, Promise<SurveyedGroup>>();
  /** Every recipe asks for the same few groups, and waiting for each again would show in a large workspace. */
  private readonly settled = new Map<FileDeclaration, SurveyedGroup>();
  /** The results of the lock files' parts, by their hashes. */
  private readonly partResults = new Map<string, DependencyResult>();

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
    const { packages } = this.files;
    const added = declaration ? [packages.topFilesFor(declaration)] : [];
    for (const each of [recipe, ...uncached]) added.push(await packages.inputsOf(each));
    const results = new Set<DependencyResult>();
    for (const { groups, parts } of added) {
      for (const group of groups) {
        const { result, isCoveredFor } =
          this.settled.get(group) ?? (await this.settle(group, () => this.survey(group)));
        if (!isCoveredFor(recipe)) results.add(result);
      }
      for (const { lock, directory } of parts) {
        const surveyed = this.settled.get(lock.group) ?? (await this.settle(lock.group, () => this.surveyLock(lock)));
        if (!surveyed.isCoveredFor(recipe)) results.add(this.resultFor(directory, surveyed));
      }
    }
    return [...results];
  }

  /** The result of a package's part, or of the whole lock file if the package has no part. */
  private resultFor(directory: string, { result, parts }: SurveyedGroup): DependencyResult {
    const hash = parts?.get(directory);
    return hash === undefined ? result : remembered(this.partResults, hash, () => resultOfPart(result, hash));
  }

  private async settle(group: FileDeclaration, survey: () => Promise<SurveyedGroup>): Promise<SurveyedGroup> {
    const surveyed = await remembered(this.surveyed, group, survey);
    this.settled.set(group, surveyed);
    return surveyed;
  }

  private async surveyLock(lock: LockGroup): Promise<SurveyedGroup> {
    const surveyed = await this.survey(lock.group);
    const { inputs } = surveyed.result.seen;
    if (inputs.names.length === 0) return surveyed;
    const { justfile } = lock.group.identity;
    return { ...surveyed, parts: await partsOfLock(lock, inputs.hashAt(0), justfile, !this.files.graph.config.plans) };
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
