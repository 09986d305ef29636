// Under `--watch`, notices when a recipe's `jr:each` has gained or lost a value.
import { unlessFaulty } from '../../diagnostics/error.js';
import { FileSet } from '../../fileset/file-set.js';
import { plainPath } from '../../fileset/pattern.js';
import { finderFor, type ValueFinder } from '../../load/each.js';
import type { Recipe } from '../../model/justfile.js';
import { rootOf } from '../../model/module-tree.js';
import { hasEach } from '../../model/queries.js';
import { originalOf } from '../../model/repeats.js';
import { HOST } from '../../system/platform.js';
import type { Patterns } from '../../watch/filters.js';
import { projectTopOf } from '../../workspace/top.js';
import type { RunGraph } from '../graph/graph.js';

/** Gives undefined for values that are in error, since the next run has to report that. */
function summaryOf(recipes: readonly Recipe[], finder: ValueFinder): Promise<string | undefined> {
  const all = Promise.all(recipes.map(async (recipe) => (await finder.valuesOf(recipe)).all));
  return unlessFaulty(all.then((values) => JSON.stringify(values)));
}

export class WatchedValues {
  private readonly sets: readonly FileSet[];

  private constructor(
    private readonly recipes: readonly Recipe[],
    /** The files whose coming or going may change the values. */
    readonly patterns: readonly Patterns[],
    private readonly summary: string | undefined,
  ) {
    this.sets = patterns.map(({ texts, directory }) => FileSet.of(texts, directory));
  }

  static async of({ whole: { recipes: all }, selection: { linked } }: RunGraph): Promise<WatchedValues> {
    const recipes = [...new Set([...all].filter(hasEach).map(originalOf))];
    if (recipes.length === 0) return new WatchedValues([], [], undefined);
    // The run's own finder is asked, so that a value which has appeared since the run was linked counts as new.
    const finder = finderFor(linked!.reader);
    const patterns: Patterns[] = [];
    for (const recipe of recipes) {
      const top = plainPath(projectTopOf(recipe.module.directory, rootOf(recipe.module).directory), HOST);
      for (const source of await finder.sourcesOf(recipe)) patterns.push({ ...source, gitignoreFrom: top });
    }
    return new WatchedValues(recipes, patterns, await summaryOf(recipes, finder));
  }

  async differAfter(paths: readonly string[]): Promise<boolean> {
    if (!paths.some((path) => this.sets.some((set) => set.matches(path)))) return false;
    return (await summaryOf(this.recipes, finderFor())) !== this.summary;
  }
}
