// jr deletes a file only if the recipe wrote it and git ignores it. Any other file that has to go is moved here.
import { mkdirSync, mkdtempSync, rmdirSync, unlinkSync } from 'node:fs';
import { posix } from 'node:path';
import { nativePath, parentPath, slashed } from '../../fileset/paths.js';
import { move } from '../../system/files/move.js';
import { orUndefined } from '../../system/os-error.js';
import { DAYS_KEPT, hideFromGit, MOVED_FOLDER } from '../record/directory.js';
import type { CurrentState } from '../skip/current-state.js';

/** A name that leads out of the recipe's directory must not lead out of the folder too. */
function nameInside(name: string): string {
  return name.replace(/^(?:\.\.\/)+/, (up) => up.replaceAll('..', '_up')).replace(/^(?:([A-Z]):)?\//, '_root$1/');
}

/** The files that one run or restore has moved out of the way. They share a folder, which is named by the time. */
export class MovedFiles {
  private readonly parent: string;
  private folder: string | undefined;
  private readonly places = new Map<string, string>();

  constructor(private readonly state: CurrentState) {
    this.parent = posix.join(slashed(state.recordPath), '..', MOVED_FOLDER);
  }

  /** Moves the file, and returns its new path. */
  add(name: string): string {
    const place = `${(this.folder ??= this.makeFolder())}/${nameInside(name)}`;
    mkdirSync(nativePath(parentPath(place)), { recursive: true });
    try {
      move(nativePath(this.state.files.pathOf(name)), nativePath(place));
    } catch (error) {
      this.removeEmptyFolders(place);
      throw error;
    }
    this.places.set(name, place);
    return place;
  }

  /** Call this once the file has been moved back, or once the recipe has made the same file again. */
  drop(name: string): void {
    const place = this.places.get(name);
    if (place === undefined) return;
    this.places.delete(name);
    orUndefined(() => unlinkSync(nativePath(place)));
    this.removeEmptyFolders(place);
  }

  report(): void {
    const names = [...this.places.keys()].sort();
    if (names.length > 0) this.state.call.report({ kind: 'moved', names, directory: this.folder!, days: DAYS_KEPT });
    else if (this.folder !== undefined) orUndefined(() => rmdirSync(this.parent));
  }

  private makeFolder(): string {
    mkdirSync(this.parent, { recursive: true });
    hideFromGit(this.state.recordPath);
    const time = new Date().toISOString().slice(0, 16).replace('T', '-').replace(':', '');
    return slashed(mkdtempSync(`${this.parent}/${time}-`));
  }

  private removeEmptyFolders(place: string): void {
    orUndefined(() => {
      for (let at = parentPath(place); at !== this.parent; at = parentPath(at)) rmdirSync(nativePath(at));
    });
  }
}
