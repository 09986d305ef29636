// `--since`: the named recipes that the changes since a commit can affect. Where jr cannot tell, it keeps the recipe.
import { join, resolve } from 'node:path';
import { PathIndex } from '../../fileset/path-index.js';
import { dotenvCandidates } from '../../load/dotenv.js';
import { possibleFiles } from '../../load/module-file.js';
import { textIfThere } from '../../load/read-source.js';
import type { Module, Recipe } from '../../model/justfile.js';
import { lineageOf } from '../../model/module-tree.js';
import { declaresFiles, hasBody, hasInputs, homeOf } from '../../model/queries.js';
import { ancestors } from '../../system/files/paths.js';
import { log } from '../../system/output.js';
import { remembered } from '../../system/remembered.js';
import { Changes, realPathOf } from '../../workspace/changes.js';
import { Packages } from '../../workspace/packages.js';
import { MANIFEST } from '../../workspace/top.js';
import { Affected } from './affected.js';
import { type EvaluatedFiles, GraphFiles } from './files.js';
import type { RunGraph } from './graph.js';

class Since {
  /** Why each recipe may be affected, if jr cannot tell whether it is. */
  readonly doubts = new Map<Recipe, string>();
  private readonly graph: RunGraph;
  private readonly files: GraphFiles;
  private readonly modules = new Map<Module, boolean>();
  private readonly paths = new Map<string, boolean>();
  private readonly packages = new Packages(async (path) => textIfThere(path));
  private readonly places: ReadonlyMap<Recipe, number>;
  /** The recipes without inputs, by the directories whose files they are taken to read. */
  private readonly withoutInputs = new PathIndex<Recipe>();

  constructor(
    private readonly changes: Changes,
    private readonly affected: Affected,
  ) {
    this.files = affected.files;
    this.graph = this.files.graph;
    this.places = new Map(this.graph.inOrder().map((recipe, place) => [recipe, place]));
    for (const recipe of this.graph.recipes)
      if (!hasInputs(recipe)) this.withoutInputs.add(recipe, this.directoriesOf(recipe).map(realPathOf));
  }

  /** The recipes that are sure to be affected, and those that may be. */
  async find(): Promise<{ readonly sure: ReadonlySet<Recipe>; readonly all: ReadonlySet<Recipe> }> {
    const { affected, changes, graph, files } = this;
    const changed = affected.readersOf({
      // git never lists an ignored file, but it does list a deleted file that was tracked in spite of the rules.
      touchesAny: (set) => changes.touchesAny(set.unfiltered),
      touchesRead: ({ path }) => this.hasChanged([path]),
    });
    for (const recipe of await affected.readersOfParts((part) => changes.touchesPart(part))) changed.push(recipe);
    for (const recipe of graph.recipes) {
      if ((await this.hasChangedJustfiles(recipe)) || (await this.hasChangedDirectory(recipe))) changed.push(recipe);
      const doubt = this.doubtAbout(recipe);
      if (doubt !== undefined) this.doubts.set(recipe, doubt);
    }
    const follows = (recipe: Recipe): Recipe[] => [
      ...graph.cleanedUpBy(recipe),
      ...files.declaredBy(recipe).flatMap(({ outputs }) => this.after(recipe, this.withoutInputs.near(outputs.bases))),
    ];
    const sure = affected.spreadFrom(changed, follows);
    const listed = graph.withDependencies(graph.named, (recipe) => !hasBody(recipe));
    const all = affected.spreadFrom([...sure, ...this.doubts.keys()], (recipe) => [
      ...follows(recipe),
      ...(listed.has(recipe) ? this.withinReachOf(recipe) : []),
    ]);
    return { sure, all };
  }

  /** A recipe without inputs is taken to read its module's directory, and the directory in which it runs. */
  private directoriesOf(recipe: Recipe): string[] {
    return [homeOf(recipe), ...this.files.directoriesOf(recipe)];
  }

  private hasChanged(paths: readonly string[]): boolean {
    return paths.some((path) => remembered(this.paths, path, () => this.changes.touches(path)));
  }

  /** The modules above the recipe count too, since they hand down variables. So do the manifests that its `^` reads. */
  private async hasChangedJustfiles(recipe: Recipe): Promise<boolean> {
    const hasChanged = (module: Module): boolean =>
      this.hasChanged([
        ...module.files,
        ...module.absentImports.flatMap(possibleFiles),
        ...dotenvCandidates(module, this.graph.config),
      ]);
    const { manifests } = await this.files.packages.inputsOf(recipe);
    return (
      this.hasChanged(manifests) || lineageOf(recipe.module).some((each) => remembered(this.modules, each, hasChanged))
    );
  }

  private async hasChangedDirectory(recipe: Recipe): Promise<boolean> {
    if (hasInputs(recipe)) return false;
    for (const directory of this.directoriesOf(recipe))
      if (this.hasChanged([directory]) || (await this.hasChangedInstall(resolve(directory)))) return true;
    return false;
  }

  /** Whether the directory is in a package of a workspace in which the top manifest or its part of a lock file has changed. */
  private async hasChangedInstall(directory: string): Promise<boolean> {
    const changedTops: string[] = [];
    for (const top of ancestors(directory)) if (await this.hasChangedInstallAt(top, directory)) changedTops.push(top);
    // The manifests are read only if the answer may be yes. If a manifest is broken, jr cannot tell, and keeps the
    // recipe.
    if (changedTops.length === 0) return false;
    return this.packages.topAbove(directory).then(
      (top) => top !== undefined && changedTops.includes(top),
      () => true,
    );
  }

  private async hasChangedInstallAt(top: string, directory: string): Promise<boolean> {
    if (this.hasChanged([join(top, MANIFEST)])) return true;
    for (const part of this.files.packages.partsAround(directory, top))
      if (await this.changes.touchesPart(part)) return true;
    return false;
  }

  private doubtAbout(recipe: Recipe): string | undefined {
    const { unknownInRecipe, unknownInVariables } = this.affected.sources.get(recipe)!;
    const running = this.files.directoriesOf(recipe);
    const read = hasInputs(recipe) ? running : this.directoriesOf(recipe);
    if (running.length === 0) return 'its working directory is computed at run time';
    if (!this.files.areKnownFor(recipe)) return 'its inputs or outputs are computed at run time';
    if (!read.every((directory) => this.changes.covers(directory))) return 'it lies outside the repository';
    const unknown = unknownInRecipe ?? unknownInVariables;
    return unknown && `it ${unknown}`;
  }

  /**
   * Keeps the recipes whose turn comes after the writer's. Under `--parallel` there are none, as the order is not
   * fixed.
   */
  private after(writer: Recipe, recipes: Iterable<Recipe>): Recipe[] {
    const place = this.places.get(writer)!;
    return this.graph.config.parallel ? [] : [...recipes].filter((recipe) => this.places.get(recipe)! > place);
  }

  /**
   * A named recipe that declares no files may write any file in its directory. These later recipes may read such a
   * file.
   */
  private withinReachOf(writer: Recipe): Recipe[] {
    if (!hasBody(writer) || declaresFiles(writer)) return [];
    const near = this.files.directoriesOf(writer).flatMap((directory) => {
      const written = this.files.allIn(directory);
      return [...this.affected.readersOfOutputs(written), ...this.withoutInputs.near(written.bases)];
    });
    const readers = this.after(writer, near);
    for (const reader of readers.filter((each) => !this.doubts.has(each)))
      this.doubts.set(reader, `it runs after \`${writer.path}\`, which declares no outputs and so may write any file`);
    return readers;
  }
}

/** The graph of those named recipes that the changes since `ref` can affect. If there are none, jr says so. */
export async function affectedSince(
  ref: string,
  graph: RunGraph,
  evaluated: ReadonlyMap<Recipe, EvaluatedFiles>,
): Promise<RunGraph> {
  const changes = await Changes.since(ref, graph.selection.root.directory);
  const since = new Since(changes, await Affected.of(new GraphFiles(graph.whole, { spell: realPathOf, evaluated })));
  const { sure, all } = await since.find();
  if (all.size === 0 && !graph.config.quiet) log(`nothing is affected by the changes since \`${ref}\``);
  const notes = new Map<Recipe, string>();
  for (const recipe of [...all].filter((each) => !sure.has(each))) {
    const doubt = since.doubts.get(recipe) ?? 'it uses the result of a recipe that may be affected';
    notes.set(recipe, `\`--since\` cannot tell whether the recipe is affected, because ${doubt}`);
  }
  return graph.narrowedTo((recipe) => all.has(recipe), notes);
}
