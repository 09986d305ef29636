// What `^` makes a recipe depend on, beyond the recipes that it runs: the lock file, the top `package.json`, and the
// files of each used package that no recipe of the run declares. And what `jr:cache` adds in a package: the files at
// the top of the workspace.
import { resolve } from 'node:path';
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import { unlessFaulty } from '../../diagnostics/error.js';
import { wayBetween } from '../../load/justfiles.js';
import type { Recipe } from '../../model/justfile.js';
import { cacheOutputsOf, declaresFiles, hasBody, hasInputs, homeOf, isService } from '../../model/queries.js';
import { remembered } from '../../system/remembered.js';
import { INSTALL_FILES, projectTopOf, workspaceAbove } from '../../workspace/top.js';
import { declarationAhead } from './declarations.js';
import type { RunGraph } from './graph.js';

export interface PackageInputs {
  /** The files that count for the recipe's record and key, in groups that many recipes share. */
  readonly groups: readonly FileDeclaration[];
  /** The manifests that decide which packages are used. */
  readonly manifests: readonly string[];
  /**
   * For each recipe without inputs, the files of its own package. These are in no key, since such a recipe always runs.
   */
  readonly sources: ReadonlyMap<Recipe, FileDeclaration>;
}

const NO_PACKAGES: PackageInputs = { groups: [], manifests: [], sources: new Map() };

function caretsOf({ extensions }: Recipe): string[] {
  return extensions.needs.map(({ value }) => value).filter((value) => value.startsWith('^'));
}

/** Whether a recipe is taken to read all of its own package. A service is not, so that an edit does not restart it. */
export function readsItsPackage(recipe: Recipe): boolean {
  return caretsOf(recipe).length > 0 && hasBody(recipe) && !hasInputs(recipe) && !isService(recipe);
}

/** A run needs nothing from the packages below a recipe without `^`, so a fault in one must not fail the run. */
export class UsedPackages {
  private readonly known = new Map<Recipe, Promise<PackageInputs>>();
  private readonly installFiles = new Map<string, readonly FileDeclaration[]>();
  private readonly topFiles = new Map<string, FileDeclaration>();
  private readonly packageFiles = new Map<string, FileDeclaration>();
  private readonly declaredFiles = new Map<Recipe, FileDeclaration | undefined>();

  /** `graph` has to include all dependencies, since a package counts under `--no-deps` too. */
  constructor(private readonly graph: RunGraph) {}

  async inputsOf(recipe: Recipe): Promise<PackageInputs> {
    return caretsOf(recipe).length === 0 ? NO_PACKAGES : remembered(this.known, recipe, () => this.find(recipe));
  }

  /** The files directly in the workspace's top directory, for a recipe that has `jr:cache` and runs in a package. */
  topFilesFor({ directory, inputs, exclusiveOutputs }: FileDeclaration): FileDeclaration[] {
    const top = exclusiveOutputs && workspaceAbove(resolve(directory));
    if (top === undefined) return [];
    // The recipe's own exclusions apply here too, as in `!../../justfile`.
    const prefix = `${wayBetween(directory, top)}/`;
    const exclusions = inputs.flatMap((text) =>
      text.startsWith(`!${prefix}`) ? `!${text.slice(prefix.length + 1)}` : [],
    );
    const patterns = ['*', '.env*', '!*/', '!*.md', ...exclusions];
    const group = remembered(this.topFiles, [top, ...exclusions].join('\0'), () => ({
      ...this.groupAt(top, ['./*', ...exclusions].join(' '), top),
      inputs: patterns,
      optionalInputs: ['.env*'],
      namesChangedFile: true,
      usesGitignore: true,
    }));
    return [group];
  }

  private async find(recipe: Recipe): Promise<PackageInputs> {
    const linked = this.graph.selection.linked!;
    const { packages } = linked.resolver!;
    const home = homeOf(recipe);
    const { top } = await packages.dependenciesOf(home);
    const groups = new Set(this.installFilesAt(top));
    const manifests: string[] = [];
    const sources = new Map<Recipe, FileDeclaration>();
    if (readsItsPackage(recipe)) sources.set(recipe, this.filesOfPackage(home, top));
    const waitsFor = this.graph.waitTestOf(recipe);
    for (const value of caretsOf(recipe)) {
      const seen = new Set([home]);
      // An array's iterator also visits what is added on the way.
      const users = [home];
      for (const user of users) {
        const { directories = [], files = [] } = (await unlessFaulty(packages.dependenciesOf(user))) ?? {};
        manifests.push(...files);
        for (const directory of directories.filter((each) => !seen.has(each))) {
          seen.add(directory);
          const own = await linked.recipeInPackage(directory, value, recipe);
          const isRun = own !== undefined && waitsFor(own);
          if (!own || !declaresFiles(own)) groups.add(this.filesOfPackage(directory, top));
          else if (!isRun) groups.add(this.filesDeclaredBy(own) ?? this.filesOfPackage(directory, top));
          if (isRun && !hasInputs(own)) sources.set(own, this.filesOfPackage(directory, top));
          // A dependency with the same `^` covers all the packages below it, so the walk stops there.
          if (!isRun || !caretsOf(own).includes(value)) users.push(directory);
        }
      }
    }
    return { groups: [...groups], manifests, sources };
  }

  private installFilesAt(top: string): readonly FileDeclaration[] {
    return remembered(this.installFiles, top, () =>
      INSTALL_FILES.map((name) => ({ ...this.groupAt(top, name, top), inputs: [name], optionalInputs: [name] })),
    );
  }

  private filesOfPackage(directory: string, top: string): FileDeclaration {
    return remembered(this.packageFiles, directory, () => ({
      ...this.groupAt(directory, `${wayBetween(top, directory)}/`, top),
      // Without a `.gitignore`, the links in `node_modules` would lead to all that is installed.
      inputs: ['.', '!**/node_modules'],
      usesGitignore: true,
    }));
  }

  private filesDeclaredBy(recipe: Recipe): FileDeclaration | undefined {
    return remembered(this.declaredFiles, recipe, () => {
      const declaration = declarationAhead(recipe, this.graph.config, cacheOutputsOf(recipe));
      const directory = homeOf(recipe);
      // The group must not share the recipe's record.
      return (
        declaration && { ...declaration, identity: { ...declaration.identity, name: `${recipe.path} in ${directory}` } }
      );
    });
  }

  /** A group is named by its path from the top of the workspace, which is the same in every checkout. */
  private groupAt(directory: string, name: string, top: string): FileDeclaration {
    const justfile = this.graph.selection.root.ast.source.path;
    const identity = { justfile, directory, name, top: projectTopOf(directory, top), id: name };
    return { name, identity, directory, inputs: [], optionalInputs: [], usesGitignore: false, outputs: [] };
  }
}
