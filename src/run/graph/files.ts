// The files of each recipe in the graph, as far as they are known before the recipe runs.
import { resolve } from 'node:path';
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import { FileSet } from '../../fileset/file-set.js';
import { IgnoredFiles } from '../../fileset/git/ignored-files.js';
import { inputSetOf, outputSetOf } from '../../fileset/inputs.js';
import { PathIndex } from '../../fileset/path-index.js';
import { plainPath } from '../../fileset/pattern.js';
import type { Extensions, Recipe } from '../../model/justfile.js';
import { cacheOutputsOf, declaresFiles, hasBody, hasInputs, hasTemplates, isCached } from '../../model/queries.js';
import { HOST } from '../../system/platform.js';
import { remembered } from '../../system/remembered.js';
import { declarationOf, directoryAhead, hasComputedFiles, literalsIn } from './declarations.js';
import type { RunGraph } from './graph.js';
import { UsedPackages } from './packages.js';

/** A declaration, with its patterns compiled. */
export interface DeclaredSets {
  readonly declaration: FileDeclaration;
  readonly inputs: FileSet;
  readonly outputs: FileSet;
}

/** What has been worked out about a recipe whose directory or files depend on expressions. */
export interface EvaluatedFiles {
  readonly calls: { readonly directory: string; readonly extensions: Extensions }[];
  readonly dotenvPaths: string[];
  /** This is false if the run may also call the recipe in a way that could not be worked out. */
  isComplete: boolean;
}

export interface FileOptions {
  readonly evaluated?: ReadonlyMap<Recipe, EvaluatedFiles>;
  /** Writes a directory in the same form as the changed paths. By default, symlinks are not resolved. */
  readonly spell?: (directory: string) => string;
}

/** Only a recipe with both inputs and outputs is trusted to write nothing but its outputs. */
export function mayWriteAnywhere(recipe: Recipe): boolean {
  return hasBody(recipe) && !(isCached(recipe) && recipe.extensions.outputs.length > 0);
}

/** Whether an input, an output or an environment file of the recipe has `{{…}}` in its name. */
export function namesComputedFiles(recipe: Recipe): boolean {
  return hasTemplates(recipe, 'input', 'output', 'dotenv');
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
    return known === undefined ? [...new Set(this.callsOf(recipe).map(({ directory }) => directory))] : [known];
  }

  /** Whether all the files that the recipe's `jr:` values name are known. */
  areKnownFor(recipe: Recipe): boolean {
    return !namesComputedFiles(recipe) || this.options.evaluated?.get(recipe)?.isComplete === true;
  }

  /** The files that the recipe's `jr:dotenv` names, as far as they are known. */
  dotenvPathsOf(recipe: Recipe): string[] {
    if (this.graph.config.dotenv.noDotenv) return [];
    const { dotenv, templates } = recipe.extensions;
    const written = dotenv.filter((literal) => !templates.has(literal)).map(({ value }) => value);
    const paths = [...written, ...(this.options.evaluated?.get(recipe)?.dotenvPaths ?? [])];
    return [...new Set(paths.map((path) => plainPath(resolve(recipe.module.directory, path), HOST)))];
  }

  /** What the recipe itself declares, once for each different call. Of `[cache(outputs)]`, only plain strings count. */
  declaredBy(recipe: Recipe): readonly DeclaredSets[] {
    return remembered(this.byRecipe, recipe, () => {
      if (!declaresFiles(recipe)) return [];
      const cached = literalsIn(cacheOutputsOf(recipe)).filter((path) => path !== undefined);
      const calls = new Map(
        this.callsOf(recipe).map((call) => [
          JSON.stringify([call.directory, call.extensions.inputs, call.extensions.outputs]),
          call,
        ]),
      );
      return Array.from(calls.values(), ({ directory, extensions }) =>
        this.setsOf(declarationOf(recipe, directory, cached, extensions)),
      );
    });
  }

  private callsOf(recipe: Recipe): EvaluatedFiles['calls'] {
    const directory = directoryAhead(recipe, this.graph.config);
    if (directory !== undefined && !hasComputedFiles(recipe)) return [{ directory, extensions: recipe.extensions }];
    return this.options.evaluated?.get(recipe)?.calls ?? [];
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
      for (const recipe of this.graph.recipes) this.byInputs.add(recipe, this.placesOfInputs(recipe));
    }
    const matchesAll = ({ inputs }: DeclaredSets): boolean => paths.every((path) => inputs.matches(path));
    return [...this.byInputs.near(paths.slice(0, 1))].filter((recipe) => this.declaredBy(recipe).some(matchesAll));
  }

  /** The paths at or below which all the recipe's inputs lie. Most patterns need not be compiled to tell. */
  private placesOfInputs(recipe: Recipe): readonly string[] {
    const mayLeave = (text: string): boolean => /\.\.|^[/~]|[\\:{]/.test(text);
    if (!hasInputs(recipe)) return [];
    if (hasComputedFiles(recipe) || recipe.extensions.inputs.some(mayLeave))
      return this.declaredBy(recipe).flatMap(({ inputs }) => inputs.bases);
    return this.directoriesOf(recipe).map((directory) => this.spell(directory));
  }

  /** Drops the ignore rules that were read, for when a `.gitignore` may have changed. */
  forgetIgnoreRules(): void {
    for (const files of this.ignoredByTop.values()) files.forget();
  }

  spell(path: string): string {
    return this.options.spell?.(path) ?? plainPath(path, HOST);
  }
}
