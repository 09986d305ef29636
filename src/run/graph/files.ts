// The files of each recipe in the graph, as far as they are known before the recipe runs.
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import { FileSet } from '../../fileset/file-set.js';
import { IgnoredFiles } from '../../fileset/git/ignored-files.js';
import { inputSetOf, outputSetOf } from '../../fileset/inputs.js';
import { PathIndex } from '../../fileset/path-index.js';
import { plainPath } from '../../fileset/pattern.js';
import type { Recipe } from '../../model/justfile.js';
import { cacheOutputsOf, declaresFiles, hasBody, isCached } from '../../model/queries.js';
import { HOST } from '../../system/platform.js';
import { remembered } from '../../system/remembered.js';
import { declarationOf, directoryAhead, literalsIn } from './declarations.js';
import type { RunGraph } from './graph.js';
import { UsedPackages } from './packages.js';

/** A declaration, with its patterns compiled. */
export interface DeclaredSets {
  readonly declaration: FileDeclaration;
  readonly inputs: FileSet;
  readonly outputs: FileSet;
}

export interface FileOptions {
  /** The directories of the recipes whose `[working-directory]` is an expression, if those have been evaluated. */
  readonly directories?: ReadonlyMap<Recipe, readonly string[]>;
  /** Writes a directory in the same form as the changed paths. By default, symlinks are not resolved. */
  readonly spell?: (directory: string) => string;
}

/** Only a recipe with both inputs and outputs is trusted to write nothing but its outputs. */
export function mayWriteAnywhere(recipe: Recipe): boolean {
  return hasBody(recipe) && !(isCached(recipe) && recipe.extensions.outputs.length > 0);
}

export class GraphFiles {
  readonly packages: UsedPackages;
  private readonly byRecipe = new Map<Recipe, readonly DeclaredSets[]>();
  private readonly byDeclaration = new Map<FileDeclaration, DeclaredSets>();
  private readonly ignoredByTop = new Map<string, IgnoredFiles>();
  private byInputs: PathIndex<Recipe> | undefined;

  constructor(
    readonly graph: RunGraph,
    private readonly options: FileOptions = {},
  ) {
    this.packages = new UsedPackages(graph.whole);
  }

  /** The directories in which the recipe runs. There are none if its directory is not known ahead. */
  directoriesOf(recipe: Recipe): readonly string[] {
    const known = directoryAhead(recipe, this.graph.config);
    return known === undefined ? (this.options.directories?.get(recipe) ?? []) : [known];
  }

  /** What the recipe itself declares, once for each of its directories. Of `[cache(outputs)]`, only plain strings count. */
  declaredBy(recipe: Recipe): readonly DeclaredSets[] {
    return remembered(this.byRecipe, recipe, () => {
      if (!declaresFiles(recipe)) return [];
      const cached = literalsIn(cacheOutputsOf(recipe)).filter((path) => path !== undefined);
      return this.directoriesOf(recipe).map((directory) => this.setsOf(declarationOf(recipe, directory, cached)));
    });
  }

  setsOf(declaration: FileDeclaration): DeclaredSets {
    return remembered(
      this.byDeclaration,
      declaration,
      ({ inputs: texts, optionalInputs: optional, outputs, usesGitignore, identity, ...rest }) => {
        const directory = this.spell(rest.directory);
        const ignored = usesGitignore
          ? remembered(this.ignoredByTop, this.spell(identity.top), (top) => new IgnoredFiles(top))
          : undefined;
        return {
          declaration,
          inputs: inputSetOf({ directory, texts, optional }, ignored),
          outputs: outputSetOf(outputs, directory),
        };
      },
    );
  }

  /** Everything in the directory, whether or not git ignores it. */
  allIn(directory: string): FileSet {
    return FileSet.of(['.'], this.spell(directory));
  }

  /** The recipes whose own declared inputs match every one of the paths. */
  declarersOf(paths: readonly string[]): Recipe[] {
    if (!this.byInputs) {
      this.byInputs = new PathIndex();
      for (const recipe of this.graph.recipes)
        for (const { inputs } of this.declaredBy(recipe)) this.byInputs.add(recipe, inputs.bases);
    }
    const matchesAll = ({ inputs }: DeclaredSets): boolean => paths.every((path) => inputs.matches(path));
    return [...this.byInputs.near(paths.slice(0, 1))].filter((recipe) => this.declaredBy(recipe).some(matchesAll));
  }

  /** Drops the ignore rules that were read, for when a `.gitignore` may have changed. */
  forgetIgnoreRules(): void {
    for (const files of this.ignoredByTop.values()) files.forget();
  }

  spell(path: string): string {
    return this.options.spell?.(path) ?? plainPath(path, HOST);
  }
}
