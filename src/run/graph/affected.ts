// Which recipes a change to some files can affect. `--since`, `--watch` and `--plan` all get their answer here.
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import type { FileSet } from '../../fileset/file-set.js';
import { mayRead } from '../../fileset/overlap.js';
import { PathIndex } from '../../fileset/path-index.js';
import type { Recipe } from '../../model/justfile.js';
import { closureOf } from '../../system/closure.js';
import { remembered } from '../../system/remembered.js';
import { type ExpressionInputs, ExpressionReader, type FileRead } from './expression-inputs.js';
import type { DeclaredSets, GraphFiles } from './files.js';
import { allGroupsOf, type UsedPart } from './packages.js';

/** The files that have changed. */
export interface ChangedFiles {
  touchesAny(files: FileSet): boolean;
  touchesRead(file: FileRead): boolean;
}

/** All that jr knows a recipe's result to depend on, apart from its dependencies and its justfiles. */
export interface RecipeSources extends ExpressionInputs {
  /** The inputs that the recipe declares, and the groups of files that `^` and `jr:cache` add. */
  readonly sets: readonly DeclaredSets[];
  /** The lock files are among `sets`, but a change to one affects the recipe only if it changes one of these parts. */
  readonly parts: readonly UsedPart[];
}

/**
 * A recipe may read both the inputs and the outputs of a group. Of its own declaration, a recipe reads only the inputs.
 */
function setsRead(sets: DeclaredSets, isOwn: boolean): FileSet[] {
  return isOwn ? [sets.inputs] : [sets.inputs, sets.outputs];
}

export class Affected {
  private readonly readers = new Map<FileSet, Recipe[]>();
  private readonly index = new PathIndex<FileSet>();
  /** The files that expressions read, as sets, so that they can be compared with outputs. */
  private readonly readSets = new Map<string, FileSet>();
  private readonly declaredSets = new Set<FileSet>();

  private constructor(
    readonly files: GraphFiles,
    readonly sources: ReadonlyMap<Recipe, RecipeSources>,
  ) {
    for (const [recipe, { sets, parts, files: read }] of sources) {
      for (const each of sets) {
        const countsWhole = !parts.some(({ lock }) => lock.group === each.declaration);
        for (const set of setsRead(each, files.declaredBy(recipe).includes(each))) {
          if (countsWhole) this.declaredSets.add(set);
          this.addReader(set, recipe);
        }
      }
      for (const { path } of read)
        this.addReader(
          remembered(this.readSets, path, () => files.allIn(path)),
          recipe,
        );
    }
  }

  static async of(files: GraphFiles): Promise<Affected> {
    const { graph, packages } = files;
    const expressions = new ExpressionReader(graph);
    const sources = new Map<Recipe, RecipeSources>();
    const packageSources = new Map<Recipe, FileDeclaration>();
    for (const recipe of graph.recipes)
      for (const [used, declaration] of (await packages.inputsOf(recipe)).sources)
        packageSources.set(used, declaration);
    for (const recipe of graph.recipes) {
      const added = [
        await packages.inputsOf(recipe),
        ...files.declaredBy(recipe).map(({ declaration }) => packages.topFilesFor(declaration)),
      ];
      const parts = added.flatMap((each) => each.parts);
      const groups = [
        ...added.flatMap(allGroupsOf),
        ...(packageSources.has(recipe) ? [packageSources.get(recipe)!] : []),
      ];
      const sets = [...files.declaredBy(recipe), ...groups.map((group) => files.setsOf(group))];
      const inputs = await expressions.inputsOf(recipe);
      const dotenv = files.dotenvPathsOf(recipe).map((path) => ({ path, onlyExistence: false }));
      sources.set(recipe, { ...inputs, files: [...inputs.files, ...dotenv], sets, parts });
    }
    return new Affected(files, sources);
  }

  /** The recipes that themselves read one of the changed files. `readersOfParts` answers for the lock files. */
  readersOf(changed: ChangedFiles): Recipe[] {
    const bySets = [...this.declaredSets].flatMap((set) => (changed.touchesAny(set) ? this.readers.get(set)! : []));
    const byExpressions = [...this.sources].filter(([, { files }]) => files.some((file) => changed.touchesRead(file)));
    return [...bySets, ...byExpressions.map(([recipe]) => recipe)];
  }

  /** The recipes whose own part of a lock file has changed. */
  async readersOfParts(hasChanged: (part: UsedPart) => Promise<boolean>): Promise<Recipe[]> {
    const readers: Recipe[] = [];
    for (const [recipe, { parts }] of this.sources)
      if ((await Promise.all(parts.map(hasChanged))).includes(true)) readers.push(recipe);
    return readers;
  }

  /** The recipes that may read some of these files, whether or not the files exist yet. */
  readersOfOutputs(outputs: FileSet): Recipe[] {
    return [...this.index.near(outputs.bases)].flatMap((set) => (mayRead(set, outputs) ? this.readers.get(set)! : []));
  }

  /**
   * The given recipes, their dependants and the readers of their outputs, however indirect. `alsoAffects` names further
   * recipes that a recipe affects.
   */
  spreadFrom(recipes: Iterable<Recipe>, alsoAffects: (recipe: Recipe) => readonly Recipe[] = () => []): Set<Recipe> {
    const { files } = this;
    return closureOf(recipes, (recipe) => [
      ...files.graph.dependantsOf(recipe),
      ...files.declaredBy(recipe).flatMap(({ outputs }) => this.readersOfOutputs(outputs)),
      ...alsoAffects(recipe),
    ]);
  }

  private addReader(set: FileSet, recipe: Recipe): void {
    if (!this.readers.has(set)) this.index.add(set, set.bases);
    remembered(this.readers, set, () => []).push(recipe);
  }
}
