// Where a project begins. The cache's IDs, git's ignore rules, `--since`, `--audit` and `^` all go by this file.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRepositoryTop } from '../fileset/entries.js';
import { isWithin, slashed } from '../fileset/paths.js';
import { userDirectory } from '../system/files/directories.js';
import { parentOf } from '../system/files/paths.js';
import { orUndefined } from '../system/os-error.js';
import { remembered } from '../system/remembered.js';
import { type Fields, fieldsOf } from './manifest.js';

export const MANIFEST = 'package.json';
export const PNPM_WORKSPACE = 'pnpm-workspace.yaml';
/** The files at the top of a workspace that say which versions are installed for its packages. */
export const LOCK_FILES: readonly string[] = [
  'bun.lock',
  'bun.lockb',
  'npm-shrinkwrap.json',
  'package-lock.json',
  'pnpm-lock.yaml',
  'yarn.lock',
];
const PROJECT_FILES = ['justfile', 'Justfile', '.justfile', PNPM_WORKSPACE];

const gitTops = new Map<string, string | undefined>();
const workspaceTops = new Map<string, string | undefined>();
const markedTops = new Map<string, string | undefined>();

/** The top of the git checkout that holds the directory. */
export function gitTopOf(directory: string | undefined): string | undefined {
  if (directory === undefined) return undefined;
  return remembered(gitTops, directory, () => (isRepositoryTop(directory) ? directory : gitTopOf(parentOf(directory))));
}

/** The top of the git checkout that holds the justfile, or else the justfile's own directory. */
export function checkoutOf(justfile: string): string {
  const directory = parentOf(justfile)!;
  return gitTopOf(directory) ?? directory;
}

/** The `workspaces` of a `package.json`. Yarn also takes an object, which in a package may hold only `nohoist`. */
export function workspacesIn(manifest: Fields | undefined): unknown {
  const workspaces = manifest?.['workspaces'];
  return Array.isArray(workspaces) || typeof workspaces !== 'object' ? workspaces : fieldsOf(workspaces)['packages'];
}

function hasProjectFile(directory: string): boolean {
  return PROJECT_FILES.some((name) => existsSync(join(directory, name)));
}

function listsWorkspaces(directory: string): boolean {
  const manifest = orUndefined(() =>
    JSON.parse(readFileSync(join(directory, MANIFEST), 'utf8').replace(/^\uFEFF/, '')),
  );
  return workspacesIn(fieldsOf(manifest)) !== undefined;
}

/** Whether nothing but the `workspaces` of its `package.json` makes this directory the top of a project. */
export function isBareWorkspace(top: string): boolean {
  return gitTopOf(top) === undefined && !hasProjectFile(top) && listsWorkspaces(top);
}

function nearestWorkspace(directory: string | undefined): string | undefined {
  if (directory === undefined) return undefined;
  return remembered(workspaceTops, directory, () => {
    if (existsSync(join(directory, PNPM_WORKSPACE)) || listsWorkspaces(directory)) return directory;
    return isRepositoryTop(directory) ? undefined : nearestWorkspace(parentOf(directory));
  });
}

/**
 * The nearest package that holds the directory, below the top of a workspace. Every directory that has a `package.json`
 * is taken for a package, since reading the workspace's globs would slow an unchanged run.
 */
export function packageAround(directory: string, top: string): string | undefined {
  for (let at = directory; at !== top; at = parentOf(at)!) if (existsSync(join(at, MANIFEST))) return at;
  return undefined;
}

/** The top of the workspace, if the directory lies in one of its packages. */
export function workspaceAbove(directory: string): string | undefined {
  const top = nearestWorkspace(parentOf(directory));
  return top !== undefined && packageAround(directory, top) !== undefined ? top : undefined;
}

/** The topmost directory with a justfile or a workspace. A justfile in the home directory belongs to no project. */
function markedTopOf(directory: string | undefined): string | undefined {
  if (directory === undefined || directory === userDirectory('home')) return undefined;
  return remembered(
    markedTops,
    directory,
    () =>
      markedTopOf(parentOf(directory)) ??
      (hasProjectFile(directory) || listsWorkspaces(directory) ? directory : undefined),
  );
}

/** The top of the project that holds `directory`. The root justfile's directory, `root`, is the last resort. */
export function projectTopOf(directory: string, root: string): string {
  return (
    gitTopOf(directory) ??
    markedTopOf(parentOf(directory)) ??
    (isWithin(slashed(directory), slashed(root)) ? root : directory)
  );
}
