// `--since`: which recipes a change can affect. Where that cannot be told, the recipe counts as affected.
import { FileSet } from '../../fileset/file-set.js';
import { dotenvCandidates } from '../../load/dotenv.js';
import type { Graph } from '../../load/graph.js';
import { possibleFiles } from '../../load/module-file.js';
import type { Config } from '../../model/config.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { lineageOf } from '../../model/module-tree.js';
import { dependantsAmong, followersOf, reachableFrom } from '../../model/queries.js';
import { log } from '../../system/output.js';
import { closureOf } from '../../system/closure.js';
import { remembered } from '../../system/remembered.js';
import { Changes, realPathOf } from '../../workspace/changes.js';
import { declarationAhead } from '../cache/declarations.js';

class Affected {
  private readonly modules = new Map<Module, boolean>();
  private readonly files = new Map<string, boolean>();

  constructor(
    private readonly changes: Changes,
    private readonly config: Config,
    private readonly graph: Graph | undefined,
  ) {}

  /** Those of all that `starts` lead to which are affected themselves, or through a dependency. */
  among(starts: readonly Recipe[]): Set<Recipe> {
    const all = [...reachableFrom(starts)];
    const dependants = dependantsAmong(all, followersOf);
    const changed = all.filter((recipe) => this.hasChangedFiles(recipe) || this.hasChangedInputs(recipe));
    return closureOf(changed, (recipe) => dependants.get(recipe) ?? []);
  }

  /** The modules above it count too, since they hand down variables. */
  private hasChangedFiles(recipe: Recipe): boolean {
    const manifests = [...(this.graph?.needsOf(recipe).values() ?? [])].flatMap(({ files }) => files);
    const hasChanged = (module: Module): boolean =>
      this.hasChanged([
        ...module.files,
        ...module.absentImports.flatMap(possibleFiles),
        ...dotenvCandidates(module, this.config),
      ]);
    return (
      this.hasChanged(manifests) || lineageOf(recipe.module).some((each) => remembered(this.modules, each, hasChanged))
    );
  }

  private hasChanged(paths: readonly string[]): boolean {
    return paths.some((path) => remembered(this.files, path, () => this.changes.touches(path)));
  }

  private hasChangedInputs(recipe: Recipe): boolean {
    const { changes } = this;
    const { module, extensions } = recipe;
    if (extensions.inputs.length === 0) return !changes.covers(module.directory) || changes.touches(module.directory);
    const directory = declarationAhead(recipe, this.config)?.directory;
    if (directory === undefined || !changes.covers(directory)) return true;
    return changes.touchesAny(FileSet.of(extensions.inputs, realPathOf(directory)));
  }
}

export interface Since {
  readonly ref: string;
  readonly root: Module;
  readonly config: Config;
  readonly graph: Graph | undefined;
}

/** A set that has those of the recipes that the changes can affect. If there are none, it says so. */
export async function affectedAmong(
  recipes: readonly Recipe[],
  { ref, root, config, graph }: Since,
): Promise<Set<Recipe>> {
  const affected = new Affected(await Changes.since(ref, root.directory), config, graph).among(recipes);
  if (affected.size === 0 && !config.quiet) log(`nothing is affected by the changes since \`${ref}\``);
  return affected;
}
