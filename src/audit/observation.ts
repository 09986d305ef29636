// What one run of a recipe did to the project's files.
import type { DeclaredFiles } from '../cache/recipe/declared-files.js';
import { entriesOf } from '../fileset/entries.js';
import type { FileSet } from '../fileset/file-set.js';
import { isInPackages, isWithin, lastName, parentPath, slashed } from '../fileset/paths.js';
import { realPath } from '../system/files/files.js';
import { MANIFEST, workspaceAbove } from '../workspace/top.js';
import type { Access, Use } from './accesses.js';
import type { ProjectFiles } from './project-files.js';
import type { ValuePaths } from './value-paths.js';

export interface Surroundings {
  readonly files: DeclaredFiles;
  readonly before: ProjectFiles;
  readonly after: ProjectFiles;
  /** What the recipe's dependencies declare as outputs, or were seen to write. */
  readonly dependencyOutputs: readonly Pick<FileSet, 'matches'>[];
  /** The inputs of the dependencies. A change to one of these files makes this recipe run too. */
  readonly dependencyInputs: readonly FileSet[];
  /** This is set if the recipe runs for a value of `jr:each`. */
  readonly valuePaths: ValuePaths | undefined;
}

/** An access to a file or directory of the project. */
export interface Visit extends Pick<Access, 'use' | 'process' | 'program'> {
  readonly path: string;
  /** The path as the program gave it, which may lead through a link. */
  readonly asked: string;
}

/** These programs decide what to build from a file's time alone. */
export function isMake({ program }: Visit): boolean {
  return /^(?:g?make|ninja)$/.test(program);
}

/** npm and pnpm find all the packages of a workspace, and read their manifests, before they run a script in one. */
function isSearchForPackages({ use, path, asked }: Visit, { files, before }: Surroundings): boolean {
  if (isWithin(path, files.directory) || isInPackages(asked)) return false;
  if (workspaceAbove(files.directory) === undefined) return false;
  if (use !== 'list') return lastName(path) === MANIFEST;
  return [path, ...entriesOf(`${path}/`).map(({ name }) => `${path}/${name}`)].some((each) =>
    before.has(`${each}/${MANIFEST}`),
  );
}

export class Observation {
  /** The files that the run has left new or changed. */
  readonly written: ReadonlySet<string>;
  private readonly visits: Visit[] = [];
  private readonly environments: readonly string[];

  constructor(
    readonly surroundings: Surroundings,
    accesses: readonly Access[],
  ) {
    const { before, after } = surroundings;
    this.environments = after.paths.filter((path) => path.endsWith('/pyvenv.cfg')).map(parentPath);
    for (const { use, process, program, ...access } of accesses) {
      const asked = after.pathFor(access.asked);
      // strace resolves the links only of a file that is opened, and a program may be started through a link too.
      const mayBeLinked = use === 'read' && access.real === access.asked && isInPackages(asked);
      const real = after.pathFor(mayBeLinked ? slashed(realPath(access.asked)) : access.real);
      const path = [real, asked].find((each) => after.covers(each));
      const visit = path === undefined ? undefined : { use, process, program, path, asked };
      if (visit && !isSearchForPackages(visit, surroundings)) this.visits.push(visit);
    }
    this.written = new Set(after.writtenSince(before, new Set(this.of('write').map(({ path }) => path))));
  }

  of(...uses: Use[]): Visit[] {
    return this.visits.filter(({ use }) => uses.includes(use));
  }

  /** The visits to files that were there both before and after. Any other file is temporary, or is an output. */
  toLastingFiles(): Visit[] {
    const { before, after } = this.surroundings;
    const listed = new Set(this.of('list').map(({ process, path }) => `${process} ${path}`));
    // A program that walks a directory looks at every file in it, and the listing stands for those looks.
    const isPartOfWalk = (visit: Visit): boolean =>
      visit.use === 'test' && !isMake(visit) && listed.has(`${visit.process} ${parentPath(visit.path)}`);
    return this.of('read', 'test').filter(
      (visit) =>
        before.has(visit.path) && after.has(visit.path) && !isPartOfWalk(visit) && !this.isInstalled(visit.path),
    );
  }

  /** Whether the path lies among installed packages, which a lock file stands for. */
  isInstalled(path: string): boolean {
    return isInPackages(this.surroundings.files.nameOf(path)) || this.environments.some((each) => isWithin(path, each));
  }

  isInput(path: string): boolean {
    const { files, dependencyInputs } = this.surroundings;
    return files.inputs.matches(path) || dependencyInputs.some((inputs) => inputs.matches(path));
  }

  isDependencyOutput(path: string): boolean {
    return this.surroundings.dependencyOutputs.some((outputs) => outputs.matches(path));
  }
}
