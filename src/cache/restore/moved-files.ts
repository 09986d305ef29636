// jr deletes a file only if the recipe wrote it and git ignores it. Any other file that has to go is moved here.
import { mkdirSync, rmdirSync, unlinkSync } from 'node:fs';
import { CACHE_DIRECTORY, lastName, nativePath, parentPath, slashed } from '../../fileset/paths.js';
import { move } from '../../system/files/move.js';
import { orUndefined } from '../../system/os-error.js';
import { DAYS_KEPT, hideFromGit, MOVED_FOLDER } from '../record/directory.js';
import type { CurrentState } from '../skip/current-state.js';

/** A name that leads out of the recipe's directory must not lead out of the folder too. */
function nameInside(name: string): string {
  return name.replace(/^(?:\.\.\/)+/, (up) => up.replaceAll('..', '_up')).replace(/^(?:([A-Z]):)?\//, '_root$1/');
}

/** Moves a file, and first makes the directories that lead to its new place. */
export function moveInto(from: string, to: string): void {
  mkdirSync(nativePath(parentPath(to)), { recursive: true });
  move(nativePath(from), nativePath(to));
}

/** Removes the folders that led to a moved file, as far as they are empty. */
export function removeEmptyFolders(place: string): void {
  orUndefined(() => {
    for (let at = parentPath(place); lastName(at) !== CACHE_DIRECTORY; at = parentPath(at)) rmdirSync(nativePath(at));
  });
}

/** The files that one run or restore has moved out of the way. They share a folder, which is named by the time. */
export class MovedFiles {
  private readonly folder: string;
  private readonly names = new Set<string>();

  constructor(private readonly state: CurrentState) {
    const time = new Date().toISOString().slice(0, 16).replace('T', '-').replace(':', '');
    const unique = Math.random().toString(36).slice(2, 8);
    this.folder = `${parentPath(slashed(state.recordPath))}/${MOVED_FOLDER}/${time}-${unique}`;
  }

  placeOf(name: string): string {
    return `${this.folder}/${nameInside(name)}`;
  }

  add(name: string): void {
    if (this.names.size === 0) hideFromGit(this.state.recordPath);
    try {
      moveInto(this.state.files.pathOf(name), this.placeOf(name));
    } catch (error) {
      removeEmptyFolders(this.placeOf(name));
      throw error;
    }
    this.names.add(name);
  }

  /** Call this once the file has been moved back, or once the recipe has made the same file again. */
  drop(name: string): void {
    if (!this.names.delete(name)) return;
    orUndefined(() => unlinkSync(nativePath(this.placeOf(name))));
    removeEmptyFolders(this.placeOf(name));
  }

  report(): void {
    const names = [...this.names].sort();
    if (names.length > 0) this.state.call.report({ kind: 'moved', names, directory: this.folder, days: DAYS_KEPT });
  }
}
