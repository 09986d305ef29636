// Which packages of its workspace a package depends on. Only manifests are read, so nothing has to be installed.
import { join, resolve } from 'node:path';
import { JrError } from '../diagnostics/error.js';
import { ticked } from '../diagnostics/phrases.js';
import { ancestors, parentOf } from '../system/files/paths.js';
import { remembered } from '../system/remembered.js';
import { type Fields, fieldsOf, type Link, Manifests, nameOf, type ReadText } from './manifest.js';
import { manifestPatterns, packageDirectories, type WorkspaceRoot, workspaceRootAt } from './root.js';
import { MANIFEST } from './top.js';

/** A peer dependency is left out, as turbo does. A package that builds against one lists it as a development dependency too. */
const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies'];
const PATH_SPECIFIER = /^(?:(?:file|link|portal):|(?:workspace:)?(?=\.))(.*)/s;
const WORKSPACE_SPECIFIER = /^workspace:(?:(.[^@]*)@)?/;

interface Package {
  readonly directory: string;
  readonly manifest: Fields;
}

export interface PackageDependencies {
  /** The top directory of the workspace. */
  readonly top: string;
  readonly directories: readonly string[];
  /** Whether the package links the package at the top, which is never among `directories`. */
  readonly usesTop?: boolean;
  /** The files whose change could change the answer. */
  readonly files: readonly string[];
}

export interface WorkspaceMember {
  readonly directory: string;
  readonly name: string | undefined;
  /** The names of the `scripts` in the package's manifest. */
  readonly scripts: readonly string[];
}

export interface WorkspaceMembers {
  readonly top: string;
  /** The packages without the top one, sorted by path. */
  readonly members: readonly WorkspaceMember[];
  /** The files at the top that decide the list. */
  readonly files: readonly string[];
  /** The patterns, starting at `top`, for the manifests of present and future members. */
  readonly globs: readonly string[];
}

function manifestPath(directory: string): string {
  return join(directory, MANIFEST);
}

/** A tag, such as `latest`, takes any version. A URL or an alias means another package of the same name. */
async function acceptsVersion(specifier: string, { manifest }: Package): Promise<boolean> {
  const range = specifier.replace(/^npm:(?![@a-z])/i, '');
  if (range === '' || range === '*' || range === manifest['version']) return true;
  if (/[:/]/.test(range)) return false;
  const { satisfies, validRange } = await import('semver');
  return validRange(range, true) === null || satisfies(String(manifest['version']), range, true);
}

class Workspace {
  private readonly byName = new Map<unknown, Package[]>();
  private readonly byDirectory = new Map<string, Package>();

  constructor(
    readonly root: WorkspaceRoot,
    readonly packages: readonly Package[],
  ) {
    for (const each of packages) {
      remembered(this.byName, each.manifest['name'], () => []).push(each);
      this.byDirectory.set(each.directory, each);
    }
  }

  has(directory: string): boolean {
    return this.byDirectory.has(directory);
  }

  /** The package that one line of a manifest means. Undefined if it comes from elsewhere. */
  async packageFor(name: string, written: string, from: string): Promise<Package | undefined> {
    const specifier = this.fromCatalog(name, written);
    const path = PATH_SPECIFIER.exec(specifier)?.[1];
    const protocol = WORKSPACE_SPECIFIER.exec(specifier);
    if (path === undefined && !protocol) {
      const namesake = this.root.linksByVersion ? this.named(name) : undefined;
      return namesake && (await acceptsVersion(specifier, namesake)) ? namesake : undefined;
    }
    const found = path === undefined ? this.named(protocol![1] ?? name) : this.byDirectory.get(resolve(from, path));
    if (found || !protocol) return found;
    throw new JrError(`\`${manifestPath(from)}\` depends on \`${name}\`, which is not a package of the workspace`, {
      help: `correct the name, or list its directory in \`${this.root.files[0]}\``,
    });
  }

  private fromCatalog(name: string, specifier: string): string {
    if (!specifier.startsWith('catalog:')) return specifier;
    const entry = fieldsOf(this.root.catalogs[specifier.slice('catalog:'.length) || 'default'])[name];
    return typeof entry === 'string' ? entry : specifier;
  }

  private named(name: string): Package | undefined {
    const packages = this.byName.get(name) ?? [];
    if (packages.length <= 1) return packages[0];
    const directories = packages.map(({ directory }) => directory);
    throw new JrError(`more than one package is called \`${name}\`: ${ticked(directories, 'and')}`, {
      help: `rename one, or exclude it in \`${this.root.files[0]}\``,
    });
  }
}

export class Packages {
  private readonly workspaces = new Map<string, Promise<Workspace | undefined>>();
  private readonly members = new Map<string, Workspace>();
  private readonly known = new Map<string, Promise<PackageDependencies>>();
  private readonly manifests: Manifests;

  constructor(read: ReadText) {
    this.manifests = new Manifests(read);
  }

  dependenciesOf(directory: string): Promise<PackageDependencies> {
    return remembered(this.known, directory, () => this.findDependencies(directory));
  }

  /** The top of the workspace, if the directory is one of its packages or lies in one. */
  async topAbove(directory: string): Promise<string | undefined> {
    const workspace = await this.workspaceAround(directory);
    const top = workspace?.root.directory;
    return [...ancestors(directory)].some((each) => each !== top && workspace?.has(each)) ? top : undefined;
  }

  /** The packages of the workspace that holds the directory, or that has the directory as its top. */
  async membersAround(directory: string): Promise<WorkspaceMembers> {
    const { root, packages } = await this.requireWorkspace(directory);
    const members = packages
      .filter((each) => each.directory !== root.directory)
      .map(({ directory, manifest }) => ({
        directory,
        name: nameOf(manifest),
        scripts: Object.keys(fieldsOf(manifest['scripts'])),
      }))
      .sort((one, other) => (one.directory < other.directory ? -1 : 1));
    return { top: root.directory, members, files: root.files, globs: manifestPatterns(root) };
  }

  /** The error for packages of which each uses the next, and the last uses the first. The error has no place. */
  async cycleError(directories: readonly string[]): Promise<JrError> {
    const { cycleError } = await import('./cycle.js');
    const workspace = await this.requireWorkspace(directories[0]!);
    return cycleError(directories, workspace.root.directory, this.manifests, (user) => this.linksOf(user));
  }

  private async findDependencies(directory: string): Promise<PackageDependencies> {
    const directories = new Set((await this.linksOf(directory)).map((link) => link.directory));
    const { root } = await this.requireWorkspace(directory);
    directories.delete(directory);
    // The top of the workspace holds the recipes that gather all others, so depending on it would make a cycle.
    const usesTop = directories.delete(root.directory);
    const files = [manifestPath(directory), ...root.files];
    return { top: root.directory, directories: [...directories].sort(), usesTop, files };
  }

  private async linksOf(directory: string): Promise<Link[]> {
    const manifest = await this.manifests.read(manifestPath(directory));
    if (!manifest)
      throw new JrError(`there is no \`package.json\` in \`${directory}\``, {
        help: 'without one, name each recipe by its directory, as in `../core/build`',
      });
    const workspace = await this.requireWorkspace(directory);
    const links: Link[] = [];
    for (const field of DEPENDENCY_FIELDS) {
      for (const [name, written] of Object.entries(fieldsOf(manifest[field]))) {
        const specifier = String(written);
        const found = await workspace.packageFor(name, specifier, directory);
        if (found) links.push({ field, name, specifier, directory: found.directory });
      }
    }
    return links;
  }

  private async requireWorkspace(directory: string): Promise<Workspace> {
    const workspace = this.members.get(directory) ?? (await this.workspaceAround(directory));
    if (workspace) return workspace;
    throw new JrError(`\`${directory}\` is not in a workspace`, {
      help: 'list the packages in `pnpm-workspace.yaml`, or under `workspaces` in the topmost `package.json`',
    });
  }

  private workspaceAround(directory: string): Promise<Workspace | undefined> {
    return remembered(this.workspaces, directory, async () => {
      const root = await workspaceRootAt(directory, this.manifests);
      if (!root) {
        const parent = parentOf(directory);
        return parent === undefined ? undefined : this.workspaceAround(parent);
      }
      const packages: Package[] = [];
      for (const each of new Set([directory, ...packageDirectories(root).map((path) => resolve(path))]))
        packages.push({ directory: each, manifest: (await this.manifests.read(manifestPath(each))) ?? {} });
      const workspace = new Workspace(root, packages);
      for (const each of packages) this.members.set(each.directory, workspace);
      return workspace;
    });
  }
}
