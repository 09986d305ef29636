// Who a recipe is to the cache. That goes by its own justfile, and not by the way in which a run has reached it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isWithin, slashed } from '../fileset/paths.js';
import { userDirectory } from '../system/files/directories.js';
import { parentOf } from '../system/files/paths.js';
import { remembered } from '../system/remembered.js';

export interface Identity {
  /** The file of its module. Its record is kept beside that. */
  readonly justfile: string;
  /** The directory of its module. */
  readonly directory: string;
  /** Its name in that file. */
  readonly name: string;
  /** The top of its project. */
  readonly top: string;
  /** Its name after the way from the top: `packages/core/build`. Packages that look alike have keys of their own by this. */
  readonly id: string;
}

const PROJECT_FILES = ['justfile', 'Justfile', '.justfile', 'pnpm-workspace.yaml'];

const gitTops = new Map<string, string | undefined>();
const projectTops = new Map<string, string | undefined>();

/** The top of the git checkout that holds the directory. */
export function gitTopOf(directory: string | undefined): string | undefined {
  if (directory === undefined) return undefined;
  return remembered(gitTops, directory, () =>
    existsSync(join(directory, '.git')) ? directory : gitTopOf(parentOf(directory)),
  );
}

/** The topmost directory that has a justfile. One in the home directory belongs to no project. */
function projectTopOf(directory: string | undefined): string | undefined {
  if (directory === undefined || directory === userDirectory('home')) return undefined;
  const isProject = (): boolean => PROJECT_FILES.some((name) => existsSync(join(directory, name)));
  return remembered(
    projectTops,
    directory,
    () => projectTopOf(parentOf(directory)) ?? (isProject() ? directory : undefined),
  );
}

/** `root` is the directory of the justfile that has loaded the module. It counts only where nothing else marks a top. */
export function identityOf(justfile: string, directory: string, name: string, root: string): Identity {
  const top =
    gitTopOf(directory) ??
    projectTopOf(parentOf(directory)) ??
    (isWithin(slashed(directory), slashed(root)) ? root : directory);
  const id = top === directory ? name : `${slashed(directory.slice(top.length)).replace(/^\//, '')}/${name}`;
  return { justfile, directory, name, top, id };
}

/** 0.2.0 knew a recipe by the root justfile, and by its path from there: `api::build`. */
export function formerIdentityOf(justfile: string, directory: string, path: string): Identity {
  return { justfile, directory, name: path, top: directory, id: path };
}
