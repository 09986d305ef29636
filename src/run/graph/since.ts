// `--since`: which recipes a change can affect. Where that cannot be told, the recipe counts as affected.
import { FileSet } from '../../fileset/file-set.js';
import { dotenvCandidates } from '../../load/dotenv.js';
import { possibleFiles } from '../../load/module-file.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { lineageOf } from '../../model/module-tree.js';
import { closureOf } from '../../system/closure.js';
import { log } from '../../system/output.js';
import { remembered } from '../../system/remembered.js';
import { Changes, realPathOf } from '../../workspace/changes.js';
import { declarationAhead } from './declarations.js';
import type { RunGraph } from './graph.js';

class Affected {
  private readonly modules = new Map<Module, boolean>();
  private readonly files = new Map<string, boolean>();

  constructor(
    private readonly changes: Changes,
    private readonly graph: RunGraph,
  ) {}

  /** The recipes that are affected themselves, or through a dependency or a clean-up. */
  all(): Set<Recipe> {
    const recipes = [...this.graph.recipes];
    const changed = recipes.filter((recipe) => this.hasChangedFiles(recipe) || this.hasChangedInputs(recipe));
    return closureOf(changed, (recipe) => [...this.graph.dependantsOf(recipe), ...this.graph.cleanedUpBy(recipe)]);
  }

  /** The modules above it count too, since they hand down variables. */
  private hasChangedFiles(recipe: Recipe): boolean {
    const manifests = [...(this.graph.selection.linked?.needsOf(recipe).values() ?? [])].flatMap(({ files }) => files);
    const hasChanged = (module: Module): boolean =>
      this.hasChanged([
        ...module.files,
        ...module.absentImports.flatMap(possibleFiles),
        ...dotenvCandidates(module, this.graph.config),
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
    const directory = declarationAhead(recipe, this.graph.config)?.directory;
    if (directory === undefined || !changes.covers(directory)) return true;
    return changes.touchesAny(FileSet.of(extensions.inputs, realPathOf(directory)));
  }
}

/** The graph of those named recipes that the changes since `ref` can affect. If there are none, jr says so. */
export async function affectedSince(ref: string, graph: RunGraph): Promise<RunGraph> {
  const affected = new Affected(await Changes.since(ref, graph.selection.root.directory), graph.whole).all();
  if (affected.size === 0 && !graph.config.quiet) log(`nothing is affected by the changes since \`${ref}\``);
  return graph.narrowedTo((recipe) => affected.has(recipe));
}
