// Output patterns also match sources, other recipes' files and whatever a user has added. A file is the recipe's own
// only if the record says that the recipe wrote it, and the file has not changed since.
import { lstatSync } from 'node:fs';
import { isWithin, nativePath, parentPath } from '../../fileset/paths.js';
import { isBuildInfo } from '../../fileset/scratch.js';
import type { Snapshot } from '../../fileset/snapshot.js';
import { isDirectory } from '../../system/files/files.js';
import { orUndefined } from '../../system/os-error.js';
import { OUTPUT_PERMISSIONS } from '../recipe/declared-files.js';
import { type DependencyResult, withAllBelow } from '../recipe/dependency-result.js';
import { type OutputsLeft, type Ownership, OWNERSHIP, ownIndexes, pastOutputsOf } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';
import { unignoredOutputError } from './advice.js';

/** A file, link or directory that matches the outputs. */
export interface FoundOutput {
  readonly name: string;
  readonly path: string;
  /** The entry's index in the snapshot. */
  readonly index: number;
  readonly isDirectory: boolean;
  /** The argument hashes of the runs that wrote the file. The list is empty if the file is not the recipe's own. */
  readonly writers: string[];
  /** Whether the recipe wrote the file, and something else has changed the file since. */
  wasChanged: boolean;
}

/** The dependencies, however indirect, whose outputs may lie among the recipe's own. */
function dependenciesNearOutputs({ call, context, files }: CurrentState): DependencyResult[] {
  const near = [...context.results.near(files.outputs.bases)].filter((result) =>
    result.files.outputs.mayOverlap(files.outputs),
  );
  // Walking the graph is the costly part, and outputs seldom overlap.
  const below = near.length === 0 ? undefined : withAllBelow(call.dependencies);
  return near.filter((result) => below!.has(result));
}

export class FoundOutputs {
  private readonly byName = new Map<string, FoundOutput>();
  /** For each directory that has been asked about, the outermost link on its path. */
  private readonly links = new Map<string, string | undefined>();
  /** The dependencies are fetched only if some file may be an output of theirs. */
  private dependencies: readonly DependencyResult[] = [];

  private constructor(
    private readonly state: CurrentState,
    readonly snapshot: Snapshot,
  ) {
    const { files, inputs } = state;
    for (const [index, name] of snapshot.names.entries()) {
      const path = files.pathOf(name);
      const kind = snapshot.stamps.kind(index);
      if (kind === undefined || !files.outputs.matches(path) || files.isInput(path, inputs)) continue;
      // A link among the outputs counts as a link, and the files behind it are not the recipe's own.
      const link = this.linkAbove(path);
      if (link !== undefined && files.outputs.matches(link)) continue;
      this.byName.set(name, { name, path, index, isDirectory: kind === 'directory', writers: [], wasChanged: false });
    }
  }

  /** Surveys the outputs, without asking who wrote them. */
  static async survey(state: CurrentState, known: Snapshot | undefined): Promise<FoundOutputs> {
    return new FoundOutputs(state, await state.files.surveyOutputs(known));
  }

  /**
   * Surveys the outputs, and marks those that the recipe wrote according to its record. Throws if `jr:cache` names a
   * file that git does not ignore.
   */
  static async surveyWithWriters(state: CurrentState, known: Snapshot | undefined): Promise<FoundOutputs> {
    const found = await FoundOutputs.survey(state, known);
    const unignored = found.unignoredOutput();
    if (unignored !== undefined) throw unignoredOutputError(unignored, state.files);
    if (found.byName.size === 0) return found;
    for (const past of pastOutputsOf(state.record)) {
      for (const index of ownIndexes(past)) {
        const output = found.get(past.outputs.names[index]!);
        if (!output || found.isBehindLink(output)) continue;
        if (past.outputs.isSame(index, found.snapshot, output.index, OUTPUT_PERMISSIONS))
          output.writers.push(past.arguments);
        else output.wasChanged = true;
      }
    }
    if (found.all.some(({ writers }) => writers.length === 0)) found.dependencies = dependenciesNearOutputs(state);
    return found;
  }

  get(name: string): FoundOutput | undefined {
    return this.byName.get(name);
  }

  get all(): FoundOutput[] {
    return [...this.byName.values()];
  }

  /** The files and links, without the directories. */
  get files(): FoundOutput[] {
    return this.all.filter((output) => !output.isDirectory);
  }

  /** Whether the file is the recipe's own, and this run has not just asked for it with other arguments. */
  isEarlierOutput({ writers }: FoundOutput): boolean {
    const { context, recordPath, fingerprint } = this.state;
    const requested = context.requested.get(recordPath);
    return writers.length > 0 && writers.every((each) => each === fingerprint.arguments || !requested?.has(each));
  }

  /** Whether cleaning takes the entry away: it is an earlier output, or lies where `jr:cache` allows nothing else. */
  mustGo(output: FoundOutput): boolean {
    if (output.writers.length > 0) return this.isEarlierOutput(output);
    const { call, context, files } = this.state;
    const { path } = output;
    if (!files.isExclusive(path) || this.isSource(output) || this.isBehindLink(output)) return false;
    // A user who has linked `dist` to another directory wants the build to go there.
    if (!output.isDirectory && files.outputs.bases.includes(path) && isDirectory(path)) return false;
    // Recipes that share a directory by mistake must not undo each other's work within one run.
    const hasLeft = ({ id, files: other, seen }: DependencyResult): boolean =>
      id !== call.identity.id && seen.outputs.indexOf(other.nameOf(path)) !== undefined;
    return ![...context.results.near([path])].some(hasLeft);
  }

  /** Whether the file may be deleted, and need not be kept among the moved files. */
  isDisposable({ writers, path }: FoundOutput): boolean {
    return writers.length > 0 && this.state.files.isIgnored(path);
  }

  /** The name of a file that `jr:cache` names, and that git does not ignore. */
  unignoredOutput(): string | undefined {
    const { files } = this.state;
    if (!files.declaration.exclusiveOutputs) return undefined;
    return this.snapshot.names.find((name, index) => {
      const path = files.pathOf(name);
      const isFile = this.snapshot.stamps.kind(index) !== 'directory' && !isBuildInfo(name);
      return isFile && files.isExclusive(path) && this.linkAbove(path) === undefined && !files.isIgnored(path);
    });
  }

  /** Whether the entry is a file that matches an input, and is not the recipe's own. */
  isSource({ path, writers, isDirectory }: FoundOutput): boolean {
    return writers.length === 0 && !isDirectory && this.state.files.inputs.matches(path);
  }

  /** Returns the record's entry for a run or restore that began with these outputs and ended with `after`. */
  claim(after: Snapshot, ownershipOf: (name: string, path: string) => Ownership): OutputsLeft {
    const { files, fingerprint } = this.state;
    const hasSources = this.files.some((output) => this.isSource(output));
    const own = after.names.map((name) => {
      const path = files.pathOf(name);
      return OWNERSHIP[this.mayClaim(name, path, hasSources) ? ownershipOf(name, path) : 'foreign'];
    });
    return { arguments: fingerprint.arguments, outputs: after, own: own.join('') };
  }

  /** Whether the file's path leads through a link. Such a file really lies elsewhere, and is never the recipe's own. */
  isBehindLink({ path }: FoundOutput): boolean {
    return this.linkAbove(path) !== undefined;
  }

  /** A file that the recipe reads does not become its own by being written. */
  private mayClaim(name: string, path: string, hasSources: boolean): boolean {
    const { files } = this.state;
    const old = this.get(name);
    if (files.isNamedAsBoth(path)) return false;
    if (old && old.writers.length > 0) return true;
    // A new file among sources may be one that the user has just saved.
    if (hasSources && files.inputs.matches(path)) return false;
    return !old || !this.dependencies.some((result) => result.files.outputs.matches(path));
  }

  /** Finds the outermost link on the way to `path`. Links above the recipe's own directory do not count. */
  private linkAbove(path: string): string | undefined {
    const parent = parentPath(path);
    if (parent === '/' || isWithin(this.state.files.directory, parent)) return undefined;
    if (!this.links.has(parent)) {
      const isLink = (): boolean => orUndefined(() => lstatSync(nativePath(parent)))?.isSymbolicLink() ?? false;
      this.links.set(parent, this.linkAbove(parent) ?? (isLink() ? parent : undefined));
    }
    return this.links.get(parent);
  }
}
