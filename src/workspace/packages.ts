// Which packages of its workspace a package depends on. Only manifests are read, so nothing has to be installed.
import { join } from 'node:path';
import { JrError, unlessFaulty } from '../diagnostics/error.js';
import { ancestors, parentOf } from '../system/files/paths.js';
import { remembered } from '../system/remembered.js';
import { Manifests, nameOf, type ReadText } from './manifest.js';
import { membersOf, type Package } from './members.js';
import { ownerAmong, type PackageList } from './package-list.js';
import { packageListAt, workspaceRootOf } from './root.js';
import { MANIFEST } from './top.js';
import { Workspace } from './workspace.js';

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

/** A package, and the workspace in which the lines of its manifest are looked up. */
interface Membership {
  readonly user: Package;
  readonly workspace: Workspace;
}

export class Packages {
  private readonly lists = new Map<string, Promise<readonly PackageList[]>>();
  private readonly workspaces = new Map<string, Promise<Workspace>>();
  /** The packages of the workspaces that have been read, for which no top has to be looked for. */
  private readonly memberships = new Map<string, Membership>();
  private readonly known = new Map<string, Promise<PackageDependencies>>();
  readonly manifests: Manifests;

  constructor(read: ReadText) {
    this.manifests = new Manifests(read);
  }

  dependenciesOf(directory: string): Promise<PackageDependencies> {
    return remembered(this.known, directory, () => this.findDependencies(directory));
  }

  /** The top of the workspace, if the directory is one of its packages or lies in one. */
  async topAbove(directory: string): Promise<string | undefined> {
    const workspace = await this.workspaceAround(directory);
    for (const each of ancestors(directory)) {
      if (!workspace || each === workspace.root.directory) break;
      if (workspace.packageAt(each)) return workspace.root.directory;
    }
    return undefined;
  }

  /** The packages of the workspace that holds the directory, or that has the directory as its top. */
  async membersAround(directory: string): Promise<WorkspaceMembers> {
    const { root, members } = await this.requireWorkspace(directory);
    const listed = members.packages
      .slice(1)
      .map(({ directory, manifest }) => ({ directory, name: nameOf(manifest) }))
      .sort((one, other) => (one.directory < other.directory ? -1 : 1));
    return { top: root.directory, members: listed, files: root.files, globs: members.patterns };
  }

  /** The error for packages of which each uses the next, and the last uses the first. The error has no place. */
  async cycleError(directories: readonly string[]): Promise<JrError> {
    const { cycleError } = await import('./cycle.js');
    const { workspace } = await this.membershipOf(directories[0]!);
    const users: Package[] = [];
    for (const directory of directories) users.push((await this.membershipOf(directory)).user);
    return cycleError(users, workspace, this.manifests);
  }

  private async findDependencies(directory: string): Promise<PackageDependencies> {
    const { user, workspace } = this.memberships.get(directory) ?? (await this.membershipOf(directory));
    const { root } = workspace;
    const directories = new Set((await workspace.linksOf(user)).map((link) => link.directory));
    directories.delete(user.directory);
    // The top of the workspace holds the recipes that gather all others, so depending on it would make a cycle.
    const usesTop = directories.delete(root.directory);
    return { top: root.directory, directories: [...directories].sort(), usesTop, files: [user.file, ...root.files] };
  }

  /** A package that no glob matches gets the workspace around it all the same. */
  private async membershipOf(directory: string): Promise<Membership> {
    const file = join(directory, MANIFEST);
    const manifest = await this.manifests.read(file);
    if (!manifest)
      throw new JrError(`there is no \`package.json\` in \`${directory}\``, {
        help:
          '`^` finds dependencies in `package.json`; ' +
          'without that file, name each recipe by its directory, as in `../core/build`',
      });
    const workspace = this.memberships.get(directory)?.workspace ?? (await this.requireWorkspace(directory));
    return { user: workspace.packageAt(directory) ?? { directory, file, manifest }, workspace };
  }

  private async requireWorkspace(directory: string): Promise<Workspace> {
    const workspace = await this.workspaceAround(directory);
    if (workspace) return workspace;
    throw new JrError(`\`${directory}\` is not in a workspace`, {
      help: 'list the packages in `pnpm-workspace.yaml`, or under `workspaces` in the topmost `package.json`',
    });
  }

  private async workspaceAround(directory: string): Promise<Workspace | undefined> {
    const lists = await this.listsAround(directory);
    const owner = lists.length > 1 ? ownerAmong(lists, await this.nearestPackage(directory)) : lists[0];
    return owner && remembered(this.workspaces, owner.directory, () => this.readWorkspace(owner));
  }

  private async nearestPackage(directory: string): Promise<string> {
    for (const each of ancestors(directory)) if (await this.manifests.read(join(each, MANIFEST))) return each;
    return directory;
  }

  /** The lists in the directory and above it, the nearest first, up to one that stands alone. */
  private async listsAround(directory: string | undefined): Promise<readonly PackageList[]> {
    if (directory === undefined) return [];
    return remembered(this.lists, directory, async () => {
      const list = await packageListAt(directory, this.manifests);
      if (!list) return this.listsAround(parentOf(directory));
      // A broken manifest above a workspace may belong to another project, and must not fail this one.
      const outer = list.standsAlone ? [] : await unlessFaulty(this.listsAround(parentOf(directory)));
      return [list, ...(outer ?? [])];
    });
  }

  private async readWorkspace(list: PackageList): Promise<Workspace> {
    const root = await workspaceRootOf(list, this.manifests);
    const workspace = new Workspace(root, await membersOf(root, this.manifests));
    for (const user of workspace.members.packages.slice(1)) this.memberships.set(user.directory, { user, workspace });
    return workspace;
  }
}
