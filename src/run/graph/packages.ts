// What `^` makes a recipe depend on, beyond the recipes that it runs: its part of the lock file, the top `package.json`,
// and the files of each used package that no recipe of the run declares. And what `jr:cache` adds in a package: its part
// of the lock file, and the other files at the top of the workspace.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { FileDeclaration } from '../../cache/recipe/declared-files.js';
import { unlessFaulty } from '../../diagnostics/error.js';
import { FileSet } from '../../fileset/file-set.js';
import { slashed } from '../../fileset/paths.js';
import { literalPattern } from '../../fileset/pattern.js';
import { wayBetween } from '../../load/justfiles.js';
import type { Recipe } from '../../model/justfile.js';
import {
  cacheOutputsOf,
  caretsOf,
  declaresFiles,
  hasBody,
  hasInputs,
  homeOf,
  isService,
  packageOf,
} from '../../model/queries.js';
import { remembered } from '../../system/remembered.js';
import type { LockFile, LockPart } from '../../workspace/locks/sources.js';
import type { Packages } from '../../workspace/packages.js';
import { LOCK_FILES } from '../../workspace/managers.js';
import { MANIFEST, packageAround, projectTopOf, workspaceAbove } from '../../workspace/top.js';
import { declarationAhead } from './declarations.js';
import type { RunGraph } from './graph.js';

/** A lock file, with the group that holds that file alone. */
export interface LockGroup extends LockFile {
  readonly group: FileDeclaration;
}

export interface UsedPart extends LockPart {
  readonly lock: LockGroup;
}

/** What counts for a recipe's record and key, though the recipe does not declare it. */
export interface AddedInputs {
  /** The files that count whole, in groups that many recipes share. */
  readonly groups: readonly FileDeclaration[];
  readonly parts: readonly UsedPart[];
}

/** The groups, with the whole of each lock file. */
export function allGroupsOf({ groups, parts }: AddedInputs): FileDeclaration[] {
  return [...groups, ...parts.map(({ lock }) => lock.group)];
}

export interface PackageInputs extends AddedInputs {
  /** The manifests that decide which packages are used. */
  readonly manifests: readonly string[];
  /**
   * For each recipe without inputs, the files of its own package. These are in no key, since such a recipe always runs.
   */
  readonly sources: ReadonlyMap<Recipe, FileDeclaration>;
}

const NO_PACKAGES: PackageInputs = { groups: [], parts: [], manifests: [], sources: new Map() };

interface TopFiles {
  readonly group: FileDeclaration;
  readonly locks: readonly LockGroup[];
}

function partsFor(directory: string, top: string, locks: readonly LockGroup[]): UsedPart[] {
  const way = wayBetween(top, directory);
  return locks.map((lock) => ({ lock, directory: way }));
}

/** Whether a recipe is taken to read all of its own package. A service is not, so that an edit does not restart it. */
export function readsItsPackage(recipe: Recipe): boolean {
  return caretsOf(recipe).length > 0 && hasBody(recipe) && !hasInputs(recipe) && !isService(recipe);
}

/** A run needs nothing from the packages below a recipe without `^`, so a fault in one must not fail the run. */
export class UsedPackages {
  private readonly known = new Map<Recipe, Promise<PackageInputs>>();
  private readonly topManifests = new Map<string, FileDeclaration>();
  private readonly locks = new Map<string, readonly LockGroup[]>();
  private readonly topFiles = new Map<string, TopFiles>();
  private readonly packageFiles = new Map<string, FileDeclaration>();
  private readonly topLibraries = new Map<string, Promise<FileDeclaration>>();
  private readonly declaredFiles = new Map<Recipe, FileDeclaration | undefined>();

  /** `graph` has to include all dependencies, since a package counts under `--no-deps` too. */
  constructor(private readonly graph: RunGraph) {}

  async inputsOf(recipe: Recipe): Promise<PackageInputs> {
    return caretsOf(recipe).length === 0 ? NO_PACKAGES : remembered(this.known, recipe, () => this.find(recipe));
  }

  /** The files directly in the workspace's top directory, for a recipe that has `jr:cache` and runs in a package. */
  topFilesFor({ directory, inputs, exclusiveOutputs }: FileDeclaration): AddedInputs {
    const top = exclusiveOutputs && workspaceAbove(resolve(directory));
    if (top === undefined) return NO_PACKAGES;
    // The recipe's own exclusions apply here too, as in `!../../justfile`.
    const prefix = `${wayBetween(directory, top)}/`;
    const exclusions = inputs.flatMap((text) =>
      text.startsWith(`!${prefix}`) ? `!${text.slice(prefix.length + 1)}` : [],
    );
    const { group, locks } = remembered(this.topFiles, [top, ...exclusions].join('\0'), () =>
      this.topFilesAt(top, exclusions),
    );
    return { groups: [group], parts: partsFor(packageAround(resolve(directory), top)!, top, locks) };
  }

  /** The parts of the lock files that count for a directory in the workspace. */
  partsAround(directory: string, top: string): UsedPart[] {
    return partsFor(packageAround(directory, top) ?? top, top, this.locksAt(top));
  }

  /** A lock file that is not there yet stays in the group, so that jr notices if it appears during a run. */
  private topFilesAt(top: string, exclusions: readonly string[]): TopFiles {
    const counted = FileSet.of(['*', ...exclusions], slashed(top));
    const locks = this.locksAt(top).filter(
      ({ name }) => existsSync(join(top, name)) && counted.matches(slashed(join(top, name))),
    );
    const group = {
      ...this.groupAt(top, ['./*', ...exclusions].join(' '), top),
      inputs: ['*', '.env*', '!*/', '!*.md', ...exclusions, ...locks.map(({ name }) => `!${name}`)],
      optionalInputs: ['.env*'],
      namesChangedFile: true,
      usesGitignore: true,
    };
    return { group, locks };
  }

  private async find(recipe: Recipe): Promise<PackageInputs> {
    const linked = this.graph.selection.linked!;
    const { packages } = linked.resolver!;
    const home = packageOf(recipe);
    const { top } = await packages.dependenciesOf(home);
    const groups = new Set([remembered(this.topManifests, top, () => this.topFileAt(top, MANIFEST))]);
    const manifests: string[] = [];
    const sources = new Map<Recipe, FileDeclaration>();
    if (readsItsPackage(recipe)) sources.set(recipe, this.filesOfPackage(home, top));
    const waitsFor = this.graph.waitTestOf(recipe);
    for (const value of caretsOf(recipe)) {
      const seen = new Set([home]);
      // An array's iterator also visits what is added on the way.
      const users = [home];
      for (const user of users) {
        const { directories = [], files = [], usesTop } = (await unlessFaulty(packages.dependenciesOf(user))) ?? {};
        manifests.push(...files);
        if (usesTop) groups.add(await this.filesOfTopLibrary(top, packages));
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
    return { groups: [...groups], parts: partsFor(home, top, this.locksAt(top)), manifests, sources };
  }

  private locksAt(top: string): readonly LockGroup[] {
    return remembered(this.locks, top, () =>
      LOCK_FILES.map((name) => ({ top, name, group: { ...this.topFileAt(top, name), namesChangedFile: true } })),
    );
  }

  private topFileAt(top: string, name: string): FileDeclaration {
    return { ...this.groupAt(top, name, top), inputs: [name], optionalInputs: [name] };
  }

  private filesOfPackage(directory: string, top: string): FileDeclaration {
    return remembered(this.packageFiles, directory, () => ({
      ...this.groupAt(directory, `${wayBetween(top, directory)}/`, top),
      // Without a `.gitignore`, the links in `node_modules` would lead to all that is installed.
      inputs: ['.', '!**/node_modules'],
      usesGitignore: true,
    }));
  }

  /** `^` runs no recipe at the top, so a library there counts by its files. The other packages are no part of it. */
  private filesOfTopLibrary(top: string, packages: Packages): Promise<FileDeclaration> {
    return remembered(this.topLibraries, top, async () => {
      const { members } = await packages.membersAround(top);
      const others = [...members.map(({ directory }) => wayBetween(top, directory)), ...LOCK_FILES];
      const { inputs, ...rest } = this.filesOfPackage(top, top);
      return { ...rest, inputs: [...inputs, ...others.map((path) => `!${literalPattern(path)}`)] };
    });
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
