// Where a project begins. The cache's IDs, git's ignore rules, `--since`, `--audit` and `^` all go by this file.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRepositoryTop } from '../fileset/entries.js';
import { isWithin, slashed } from '../fileset/paths.js';
import { userDirectory } from '../system/files/directories.js';
import { joinPath, parentOf } from '../system/files/paths.js';
import { orUndefined } from '../system/os-error.js';
import { remembered } from '../system/remembered.js';
import { type Fields, fieldsOf, workspacesIn } from './manifest.js';
import { ownerAmong, type PackageList, packageListOf } from './package-list.js';
import { plainPnpmGlobs } from './pnpm-globs.js';

export const MANIFEST = 'package.json';
export const PNPM_WORKSPACE = 'pnpm-workspace.yaml';
const PROJECT_FILES = ['justfile', 'Justfile', '.justfile', PNPM_WORKSPACE];

const gitTops = new Map<string, string | undefined>();
const packageLists = new Map<string, readonly PackageList[]>();
const packages = new Set<string>();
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

function hasProjectFile(directory: string): boolean {
  return PROJECT_FILES.some((name) => existsSync(join(directory, name)));
}

function manifestIn(directory: string): Fields {
  return fieldsOf(
    orUndefined(() => JSON.parse(readFileSync(join(directory, MANIFEST), 'utf8').replace(/^\uFEFF/, ''))),
  );
}

function listsWorkspaces(directory: string): boolean {
  return workspacesIn(manifestIn(directory)) !== undefined;
}

/** Whether nothing but the `workspaces` of its `package.json` makes this directory the top of a project. */
export function isBareWorkspace(top: string): boolean {
  return gitTopOf(top) === undefined && !hasProjectFile(top) && listsWorkspaces(top);
}

/** A list that only a YAML parser can read is taken to match every directory. */
function pnpmSettingsIn(directory: string): Fields | undefined {
  const file = join(directory, PNPM_WORKSPACE);
  if (!existsSync(file)) return undefined;
  const text = orUndefined(() => readFileSync(file, 'utf8')) ?? '';
  return /^[^#\n]*(?<![\w-])packages["']?\s*:/m.test(text) ? { packages: plainPnpmGlobs(text) ?? ['**'] } : {};
}

/** The lists in the directory and above it, the nearest first, up to one that stands alone or the checkout's top. */
function listsAround(directory: string | undefined): readonly PackageList[] {
  if (directory === undefined) return [];
  return remembered(packageLists, directory, () => {
    const list = packageListOf(directory, manifestIn(directory), pnpmSettingsIn(directory));
    const outer = list?.standsAlone || isRepositoryTop(directory) ? [] : listsAround(parentOf(directory));
    return list ? [list, ...outer] : outer;
  });
}

/**
 * The nearest package that holds the directory, below the top of a workspace. Every directory that has a `package.json`
 * is taken for a package, since matching the workspace's globs would slow an unchanged run.
 */
export function packageAround(directory: string, top: string): string | undefined {
  for (let at = directory; at !== top; at = parentOf(at)!) {
    if (packages.has(at)) return at;
    if (!existsSync(joinPath(at, MANIFEST))) continue;
    packages.add(at);
    return at;
  }
  return undefined;
}

/** The top of the workspace, if the directory lies in one of its packages. Globs only choose between nested ones. */
export function workspaceAbove(directory: string): string | undefined {
  const lists = listsAround(parentOf(directory));
  const own = lists.length > 0 ? packageAround(directory, lists.at(-1)!.directory) : undefined;
  const top = own && ownerAmong(lists, own)!.directory;
  return top !== undefined && top.length < own!.length ? top : undefined;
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
