// Which directories a workspace lists as its packages, and which of several nested workspaces a package belongs to.
// The quick answer in top.ts and the full one in packages.ts both come from here, so that they agree.
import { join } from 'node:path';
import { FileSet } from '../fileset/file-set.js';
import { slashed } from '../fileset/paths.js';
import { type Manager, managerOf, managerOfLockFile, RULES } from './managers.js';
import { type Fields, workspacesIn } from './manifest.js';

export interface PackageList {
  readonly directory: string;
  readonly manager: Manager;
  /** The globs for the directories of packages, as they are written. One that starts with `!` excludes. */
  readonly globs: unknown;
  /** Whether the workspace has a lock file, and so is installed apart from any workspace around it. */
  readonly standsAlone: boolean;
}

/**
 * Undefined unless the directory has a `pnpm-workspace.yaml`, whose fields are `pnpm`, or a manifest with `workspaces`.
 * If both files list packages, the manager decides which counts.
 */
export function packageListOf(
  directory: string,
  manifest: Fields | undefined,
  pnpm: Fields | undefined,
): PackageList | undefined {
  const workspaces = workspacesIn(manifest);
  if (workspaces === undefined && !pnpm) return undefined;
  const packages = pnpm?.['packages'] ?? undefined;
  if (workspaces === undefined && packages === undefined)
    return { directory, manager: 'pnpm', globs: [], standsAlone: false };
  const locked = managerOfLockFile(directory);
  const standsAlone = locked !== undefined;
  const manager = managerOf(manifest, locked) ?? 'pnpm';
  if (packages !== undefined && (manager === 'pnpm' || workspaces === undefined))
    return { directory, manager: 'pnpm', globs: packages, standsAlone };
  return { directory, manager: manager === 'pnpm' ? 'unknown' : manager, globs: workspaces, standsAlone };
}

export function areGlobs(globs: unknown): globs is string[] {
  return Array.isArray(globs) && globs.every((glob) => typeof glob === 'string');
}

function isExclusion(glob: string): boolean {
  return glob.startsWith('!');
}

function includesManifestOf(patterns: readonly string[], top: string, directory: string): boolean {
  return FileSet.of(patterns, slashed(top)).matches(slashed(join(directory, 'package.json')));
}

/** The `!` globs that take effect, and the globs that win over them. */
function exclusionsIn(globs: readonly string[], { directory, manager }: PackageList): string[] {
  const exclusions = globs.filter(isExclusion);
  switch (manager) {
    case 'pnpm':
      return [...exclusions, '!**/bower_components/**'];
    case 'yarn1':
      return [];
    case 'yarn':
      return exclusions.map((glob) => `${glob}/**`);
    case 'bun':
      return [...exclusions, ...globs.filter((glob) => !/[!*?[{]/.test(glob))];
    default: {
      // npm drops a whole exclusion if it matches the text of a later glob.
      const isDropped = (exclusion: string): boolean =>
        globs
          .slice(globs.lastIndexOf(exclusion))
          .some(
            (glob) =>
              !isExclusion(glob) &&
              includesManifestOf([`${exclusion.slice(1)}/package.json`], directory, join(directory, glob)),
          );
      return exclusions.filter((glob) => !isDropped(glob));
    }
  }
}

/** The patterns, starting at the list's directory, for the manifests of the packages. */
export function manifestPatterns(list: PackageList): string[] {
  const globs = areGlobs(list.globs) ? list.globs : [];
  // Yarn's `packages/**` does not match `packages` itself.
  const included = globs
    .filter((glob) => !isExclusion(glob))
    .map((glob) => (list.manager === 'yarn' ? glob.replace(/\*\*\/?$/, '**/*') : glob));
  // A package manager's wildcards pass over hidden directories, such as `.next`.
  const isHidden = (glob: string): boolean => /(?:^|\/)\.[^./]/.test(glob);
  const manifestsOf = (some: string[]): string[] => some.map((glob) => `${glob}/package.json`);
  return [
    ...manifestsOf(included.filter((glob) => !isHidden(glob))),
    '!**/.*',
    ...manifestsOf([...included.filter(isHidden), ...exclusionsIn(globs, list)]),
    '!**/node_modules',
  ];
}

/**
 * A package belongs to the outermost workspace that lists it, or else to the nearest. `lists` holds the workspaces
 * around the package in `directory`, the nearest first, and ends at one that stands alone.
 */
export function ownerAmong(lists: readonly PackageList[], directory: string): PackageList | undefined {
  let owner = lists[0];
  /** The outermost top from which a chain of lists leads to the package. */
  let linked = owner?.directory;
  for (const list of lists.slice(1)) {
    const patterns = manifestPatterns(list);
    const listsPackage = includesManifestOf(patterns, list.directory, directory);
    if (!listsPackage && !includesManifestOf(patterns, list.directory, linked!)) continue;
    linked = list.directory;
    if (listsPackage || RULES[list.manager].nests) owner = list;
  }
  return owner;
}
