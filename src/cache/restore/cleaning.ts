// Cleaning takes a recipe's earlier outputs away before it runs. Nothing is deleted until the run has ended, since a
// run that fails gets the files back.
import { mkdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { isWithin, nativePath, parentPath, slashed } from '../../fileset/paths.js';
import { isBuildInfo } from '../../fileset/scratch.js';
import { atExit } from '../../system/exit.js';
import { isTaken, move, removeTree } from '../../system/files/move.js';
import { causeOf, errorCode, orUndefined } from '../../system/os-error.js';
import { workDirectoryOf } from '../record/directory.js';
import { isTexts } from '../record/stored-snapshot.js';
import type { CurrentState } from '../skip/current-state.js';
import { MovedFiles, moveInto, removeEmptyFolders } from './moved-files.js';

interface FileToClean {
  readonly name: string;
  /** Whether the file may be deleted in the end. Any other file is kept among the moved files. */
  readonly isDisposable: boolean;
}

/** This file lists each name with its place, in case jr is killed before the run ends. */
const INDEX = 'index.json';

function binOf({ recordPath }: CurrentState): string {
  return slashed(workDirectoryOf(recordPath, 'removed'));
}

/** Puts back what cleaning took before a run that was killed. A tool's state may still stand for those files. */
export function undoKilledCleaning(state: CurrentState): void {
  const bin = binOf(state);
  if (!isTaken(bin)) return;
  const index: unknown = orUndefined(() => JSON.parse(readFileSync(`${bin}/${INDEX}`, 'utf8')));
  for (const [name = '', place = ''] of Array.isArray(index) ? index.filter(isTexts) : []) {
    const path = state.files.pathOf(name);
    // The project may have been copied since, and the files of the original are not this run's to move.
    if (!isWithin(place, parentPath(bin)) || !isTaken(nativePath(place))) continue;
    if (state.files.outputs.matches(path) || isBuildInfo(path)) orUndefined(() => moveInto(place, path));
    removeEmptyFolders(place);
  }
  removeTree(bin);
}

export class Cleaning {
  /** Where each file that was taken away is now. */
  private readonly places = new Map<string, string>();
  private readonly directories = new Set<string>();
  private readonly moved: MovedFiles;
  private readonly bin: string;
  private hasBin = false;
  private isFinished = false;
  /** If jr has to exit in the middle of the run, the files still come back. */
  private readonly close = atExit(() => {
    if (!this.isFinished) this.putBackAll();
    if (this.hasBin) removeTree(this.bin);
    this.moved.report();
  });

  constructor(private readonly state: CurrentState) {
    this.moved = new MovedFiles(state);
    this.bin = binOf(state);
  }

  /** Whether the file or directory was taken away, and has not been put back. */
  has(name: string): boolean {
    return this.places.has(name) || this.directories.has(name);
  }

  /** The files that were taken away, and have not been put back. */
  get names(): string[] {
    return [...this.places.keys()];
  }

  /** Each of the `directories` goes if it is empty then. A directory has to be listed before what is in it. */
  take(files: readonly FileToClean[], directories: readonly string[]): void {
    let failure: string | undefined;
    const places = files.map(({ name, isDisposable }, at) =>
      isDisposable ? `${this.bin}/${at}` : this.moved.placeOf(name),
    );
    this.hasBin = files.length > 0;
    if (this.hasBin)
      orUndefined(() => {
        mkdirSync(this.bin, { recursive: true });
        writeFileSync(`${this.bin}/${INDEX}`, JSON.stringify(files.map(({ name }, at) => [name, places[at]])));
      });
    for (const [at, { name, isDisposable }] of files.entries()) {
      try {
        if (isDisposable) move(this.nativePathOf(name), places[at]!);
        else this.moved.add(name);
        this.places.set(name, places[at]!);
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') failure ??= `cannot remove \`${name}\`: ${causeOf(error)}`;
      }
    }
    if (failure) this.state.call.report({ kind: 'warning', message: failure });
    for (const name of directories.toReversed()) {
      orUndefined(() => {
        rmdirSync(this.nativePathOf(name));
        this.directories.add(name);
      });
    }
  }

  /** Puts back each of the files, unless the run has written it anew. */
  putBack(names: readonly string[]): void {
    for (const name of names) {
      const place = this.places.get(name);
      if (place === undefined || isTaken(this.nativePathOf(name))) continue;
      orUndefined(() => {
        moveInto(place, this.state.files.pathOf(name));
        this.places.delete(name);
        this.moved.drop(name);
      });
    }
  }

  putBackAll(): void {
    for (const name of this.directories) orUndefined(() => mkdirSync(this.nativePathOf(name), { recursive: true }));
    this.putBack(this.names);
  }

  /** `isNeedless` says whether the run has made a file again, in such a way that nobody can miss the old file. */
  finish(isNeedless: (name: string) => boolean): void {
    for (const name of this.places.keys()) if (isNeedless(name)) this.moved.drop(name);
    this.isFinished = true;
    this.close();
  }

  private nativePathOf(name: string): string | Buffer {
    return nativePath(this.state.files.pathOf(name));
  }
}
