// Compares what a recipe did with what it declares.
import { posix } from 'node:path';
import type { DeclaredFiles } from '../cache/recipe/declared-files.js';
import type { FileSet } from '../fileset/file-set.js';
import { isInPackages } from '../fileset/paths.js';
import { askGit } from '../system/process/git.js';
import type { ProjectFiles } from './project-files.js';
import { type Proposal, proposalsFor } from './proposal.js';
import type { Access } from './trace.js';

export interface Observation {
  readonly files: DeclaredFiles;
  readonly before: ProjectFiles;
  readonly after: ProjectFiles;
  readonly accesses: readonly Access[];
  /** What its dependencies declare as outputs, or were seen to write. */
  readonly dependencyOutputs: readonly Pick<FileSet, 'matches'>[];
  /** Their `jr:inputs`. A change to one makes this recipe run too. */
  readonly dependencyInputs: readonly FileSet[];
}

export interface FileFindings {
  readonly inputs: readonly Proposal[];
  readonly outputs: readonly Proposal[];
  /** Every file that it wrote, declared or not. */
  readonly written: ReadonlySet<string>;
  /** Whether it left declared outputs untouched, and so may not have read all that it would from clean. */
  readonly isIncremental: boolean;
}

/** The notes of tsc and of C compilers. A run with nothing to do only reads them, but they are no inputs. */
function isToolState(path: string, project: ProjectFiles): boolean {
  return path.endsWith('.tsbuildinfo') || (path.endsWith('.d') && project.has(path.replace(/d$/, 'o')));
}

/** Those of the files that git tracks. There are none outside a repository, or without git. */
function trackedAmong(paths: readonly string[], { directory }: DeclaredFiles): string[] {
  if (paths.length === 0) return [];
  const tracked = new Set(askGit(directory, ['ls-files', '-z', ':/'], 'utf8'));
  return paths.filter((path) => tracked.has(posix.relative(directory, path)));
}

export function fileFindingsOf(observation: Observation): FileFindings {
  const { files, before, after, accesses, dependencyOutputs, dependencyInputs } = observation;
  const isOutput = (path: string): boolean =>
    files.outputs.matches(path) || dependencyOutputs.some((outputs) => outputs.matches(path));
  const inputSets = [files.inputs, ...dependencyInputs];
  const isKnown = (path: string): boolean =>
    isInPackages(files.nameOf(path)) || inputSets.some((inputs) => inputs.matches(path)) || isOutput(path);

  const opened = new Set(accesses.filter(({ writes }) => writes).map(({ real }) => after.pathFor(real)));
  const written = new Set(after.writtenSince(before, opened));
  const read = new Set<string>();
  for (const access of accesses) {
    const paths = [after.pathFor(access.real), after.pathFor(access.asked)];
    // A file that was not there both before and after is temporary, or is an output.
    const path = paths.find((each) => before.has(each) && after.has(each));
    if (access.reads && path !== undefined && !paths.some(isKnown)) read.add(path);
  }

  const state = [...read].filter((path) => isToolState(path, after));
  const outputs = new Set([...written, ...state].filter((path) => !isOutput(path)));
  // A file that is read and written again is a source if git tracks it, as under a formatter.
  const sources = trackedAmong(
    [...read].filter((path) => outputs.has(path)),
    files,
  );
  const inputs = new Set([...[...read].filter((path) => !outputs.has(path)), ...sources]);

  const propose = (paths: ReadonlySet<string>, isDeclared: FileSet): Proposal[] => {
    if (paths.size === 0) return [];
    const others = after.paths.filter((path) => !paths.has(path) && !isDeclared.matches(path));
    return proposalsFor([...paths], { directory: files.directory, others, nameOf: (path) => files.nameOf(path) });
  };
  const isIncremental = after.paths.some(
    (path) => files.outputs.matches(path) && !written.has(path) && !files.inputs.matches(path),
  );
  return { inputs: propose(inputs, files.inputs), outputs: propose(outputs, files.outputs), written, isIncremental };
}
