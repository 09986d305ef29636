// What one restore may do with the files that it finds, and what becomes of those that have to go.
import { lstatSync, type Stats, unlinkSync } from 'node:fs';
import { isBookkeeping, isInPackages, isWithin, nativePath } from '../../fileset/paths.js';
import { isBuildInfo } from '../../fileset/scratch.js';
import type { Snapshot } from '../../fileset/snapshot.js';
import { workDirectoryOf } from '../record/directory.js';
import type { CurrentState } from '../skip/current-state.js';
import type { RestoreTarget, Standing } from '../store/outputs.js';
import type { FoundOutput, FoundOutputs } from './found-outputs.js';
import { LastBuild } from './last-build.js';
import { MovedFiles } from './moved-files.js';
import { mayHaveState } from './state-files.js';
import { UndeclaredFiles } from './undeclared-files.js';
import { withoutStrays } from './unmade-outputs.js';

/** Whether an archive may hold this file though no pattern names it. A restore must not create `node_modules`. */
export function isStoredBuildInfo(path: string, { files }: CurrentState): boolean {
  if (!isBuildInfo(path) || !isWithin(path, files.directory) || files.outputs.excluded.matches(path)) return false;
  const name = files.nameOf(path);
  return !isInPackages(name) && !name.split('/').some(isBookkeeping);
}

/** Outputs that were made with other arguments stay, as they would after a run, unless the recipe has `jr:clean`. */
function mayRemove(found: FoundOutputs, output: FoundOutput, { call, fingerprint }: CurrentState): boolean {
  return found.mustGo(output) && (call.cleans || output.writers.every((each) => each === fingerprint.arguments));
}

export function filesThatStay(found: FoundOutputs, state: CurrentState): FoundOutput[] {
  return found.files.filter((output) => !mayRemove(found, output, state));
}

export class Replacement {
  private readonly moved: MovedFiles;
  private lastBuild: LastBuild | undefined;
  private surveyed: UndeclaredFiles | undefined;

  constructor(
    private readonly state: CurrentState,
    private readonly found: FoundOutputs,
  ) {
    this.moved = new MovedFiles(state);
  }

  /** `kept` are the files that the archive was made beside. */
  targetBeside(kept: ReadonlySet<FoundOutput>): RestoreTarget {
    const { state } = this;
    const outputs = state.files.forStore(state.inputs);
    return {
      ...outputs,
      drafts: workDirectoryOf(state.recordPath, 'restoring'),
      declares: (path) => outputs.declares(path) || isStoredBuildInfo(path, state),
      list: () => [...outputs.list(), ...this.undeclared.buildInfo.map(({ path }) => path)],
      standingOf: (path, stats) => this.standingOf(path, stats, kept),
      remove: (paths) => this.remove(paths),
    };
  }

  /** `outputs` are as the restore has left them. They are undefined if there was no restore, or if it failed. */
  finish(outputs: Snapshot | undefined): void {
    if (outputs) this.lastBuild?.noteRestore(outputs);
    this.moved.report();
  }

  /**
   * The directory is surveyed only once an archive has been found. The recipe has not run since its inputs were listed,
   * so the directories that held only inputs need not be read again.
   */
  private get undeclared(): UndeclaredFiles {
    return (this.surveyed ??= UndeclaredFiles.survey(this.state, this.state.files.inputDirectories));
  }

  private standingOf(path: string, stats: Stats, kept: ReadonlySet<FoundOutput>): Standing {
    const { found, state } = this;
    const name = state.files.nameOf(path);
    if (this.undeclared.get(name)) {
      // If jr has not seen which of tsc's notes are this recipe's, it takes them all for that.
      const known = state.record?.undeclared;
      return !known || known.includes(name) ? 'removable' : 'spare';
    }
    const output = found.get(name);
    // A download takes time, in which a user may have saved the file.
    if (!output || !found.snapshot.stamps.describes(output.index, stats)) return 'foreign';
    if (kept.has(output)) return 'kept';
    if (mayRemove(found, output, state)) return 'removable';
    return output.writers.length > 0 ? 'replaceable' : 'foreign';
  }

  private remove(paths: readonly string[]): void {
    const { found, state } = this;
    if (paths.length === 0) return;
    const names = paths.map((path) => state.files.nameOf(path));
    const outputs = withoutStrays(
      names.flatMap((name) => found.get(name) ?? []),
      state,
    );
    // This is decided first, since one of the files may be a `.gitignore`.
    const disposable = new Set(names.filter((name) => this.isDisposable(name)));
    const lastBuild = new LastBuild(state);
    if (lastBuild.isReplaced || (outputs.length > 0 && mayHaveState(this.undeclared, state))) {
      this.lastBuild = lastBuild;
      lastBuild.keep(found, outputs);
    }
    for (const name of names) {
      if (disposable.has(name)) unlinkSync(nativePath(state.files.pathOf(name)));
      else this.moved.add(name);
    }
  }

  private isDisposable(name: string): boolean {
    const { found, state } = this;
    const path = state.files.pathOf(name);
    const output = found.get(name);
    if (!output) return (state.record?.undeclared?.includes(name) ?? false) && state.files.isIgnored(path);
    // Writing the drafts has taken time too.
    return found.isDisposable(output) && found.snapshot.stamps.describes(output.index, lstatSync(nativePath(path)));
  }
}
