// Cleaning takes a recipe's earlier outputs away before it runs. Nothing is deleted until the run has ended, since a run
// that fails gets the files back.
import { mkdirSync, rmdirSync } from 'node:fs';
import { nativePath, parentPath } from '../../fileset/paths.js';
import { atExit } from '../../system/exit.js';
import { isTaken, move, removeTree } from '../../system/files/move.js';
import { causeOf, errorCode, orUndefined } from '../../system/os-error.js';
import { workDirectoryOf } from '../record/directory.js';
import type { CurrentState } from '../skip/current-state.js';
import { MovedFiles } from './moved-files.js';

export interface FileToClean {
  readonly name: string;
  /** Whether the file may be deleted in the end. Any other file is kept among the moved files. */
  readonly isDisposable: boolean;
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
    removeTree(this.bin);
    this.moved.report();
  });

  constructor(private readonly state: CurrentState) {
    this.moved = new MovedFiles(state);
    this.bin = workDirectoryOf(state.recordPath, 'removed');
    // A run that was killed may have left the directory behind.
    removeTree(this.bin);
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
    for (const { name, isDisposable } of files) {
      try {
        this.places.set(name, isDisposable ? this.moveToBin(name) : this.moved.add(name));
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
        mkdirSync(nativePath(parentPath(this.state.files.pathOf(name))), { recursive: true });
        move(nativePath(place), this.nativePathOf(name));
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

  private moveToBin(name: string): string {
    if (!this.hasBin) mkdirSync(this.bin, { recursive: true });
    this.hasBin = true;
    const place = `${this.bin}/${this.places.size}`;
    move(this.nativePathOf(name), place);
    return place;
  }

  private nativePathOf(name: string): string | Buffer {
    return nativePath(this.state.files.pathOf(name));
  }
}
