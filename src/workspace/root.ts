// Finds the npm, pnpm or Yarn workspace that a directory belongs to, and what it says about its packages.
import { join } from 'node:path';
import { JrError } from '../diagnostics/error.js';
import { FileSet } from '../fileset/file-set.js';
import { parentPath, slashed } from '../fileset/paths.js';
import { type Fields, fieldsOf, type Manifests } from './manifest.js';
import { MANIFEST, PNPM_WORKSPACE, workspacesIn } from './top.js';

export interface WorkspaceRoot {
  readonly directory: string;
  /** The files that say all this. */
  readonly files: readonly string[];
  /** The globs for the directories of packages. One that starts with `!` excludes. */
  readonly globs: readonly string[];
  /** Whether a version range may mean a package of the workspace. Since version 9, pnpm has to be told so. */
  readonly linksByVersion: boolean;
  /** pnpm's tables for `catalog:`, by name. */
  readonly catalogs: Fields;
}

function globsIn(value: unknown, file: string, field: string): string[] {
  if (Array.isArray(value) && value.every((glob) => typeof glob === 'string')) return value;
  throw new JrError(`\`${field}\` in \`${file}\` is not a list of directories`);
}

async function pnpmRoot(
  directory: string,
  file: string,
  settings: Fields,
  manifests: Manifests,
): Promise<WorkspaceRoot> {
  const [npmrc, manifest] = [join(directory, '.npmrc'), join(directory, MANIFEST)];
  const links =
    settings['linkWorkspacePackages'] ??
    /^\s*link-workspace-packages\s*=\s*["']?(\w+)/m.exec((await manifests.readText(npmrc)) ?? '')?.[1] ??
    /^pnpm@[0-8]\./.test(String((await manifests.read(manifest))?.['packageManager']));
  return {
    directory,
    files: [file, npmrc],
    globs: globsIn(settings['packages'] ?? [], file, 'packages'),
    linksByVersion: String(links) !== 'false',
    catalogs: { default: settings['catalog'], ...fieldsOf(settings['catalogs']) },
  };
}

/** Undefined unless the directory is the top of a workspace. */
export async function workspaceRootAt(directory: string, manifests: Manifests): Promise<WorkspaceRoot | undefined> {
  const pnpmFile = join(directory, PNPM_WORKSPACE);
  const settings = await manifests.read(pnpmFile);
  if (settings) return pnpmRoot(directory, pnpmFile, settings, manifests);
  const file = join(directory, MANIFEST);
  const globs = workspacesIn(await manifests.read(file));
  if (globs === undefined) return undefined;
  return { directory, files: [file], globs: globsIn(globs, file, 'workspaces'), linksByVersion: true, catalogs: {} };
}

/** The patterns, starting at the top, for the manifests of the packages. */
export function manifestPatterns({ globs }: WorkspaceRoot): string[] {
  const manifests = globs.map((glob) => `${glob}/package.json`);
  // A package manager's wildcards pass over hidden directories, such as `.next`.
  const isHidden = (glob: string): boolean => /(?:^|\/)\.[^./]/.test(glob);
  return [
    ...manifests.filter((glob) => !glob.startsWith('!') && !isHidden(glob)),
    '!**/.*',
    ...manifests.filter((glob) => !glob.startsWith('!') && isHidden(glob)),
    ...manifests.filter((glob) => glob.startsWith('!')),
    '!**/node_modules',
  ];
}

/** The directories that the globs match and that have a `package.json`. They have forward slashes. */
export function packageDirectories(root: WorkspaceRoot): string[] {
  return FileSet.of(manifestPatterns(root), slashed(root.directory)).files().map(parentPath);
}
