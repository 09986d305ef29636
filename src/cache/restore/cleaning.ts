// `jr:clean` removes a recipe's earlier outputs before it runs.
import { mkdirSync, renameSync, rmdirSync, rmSync, unlinkSync } from 'node:fs';
import { nativePath, parentPath } from '../../fileset/paths.js';
import { atExit } from '../../system/exit.js';
import { causeOf, errorCode, orUndefined } from '../../system/os-error.js';
import type { CurrentState } from '../skip/current-state.js';
import type { FoundOutput, FoundOutputs } from './found-outputs.js';

/**
 * Some files among the outputs have to stay, because jr did not see the recipe write them. Such a file may be a tool's
 * note of what is built already, like the `.tsbuildinfo` after `tsc` was run by hand, and the tool would then not make
 * the removed files again. So if any file stays, the others are only moved aside until the run has ended.
 */
export class Cleaning {
  /** The names of the files and directories that are gone. */
  readonly removed = new Set<string>();
  private readonly movedAside = new Map<string, FoundOutput>();
  private readonly aside: string;
  private removeAside: (() => void) | undefined;

  constructor(private readonly state: CurrentState) {
    this.aside = state.recordPath.replace(/json$/, 'removed');
  }

  remove(found: FoundOutputs): void {
    const earlier = found.files.filter((output) => found.isEarlierOutput(output));
    if (earlier.length > 0 && earlier.length < found.files.length) this.makeAside();
    let failure: string | undefined;
    for (const output of earlier) {
      try {
        if (this.removeAside && this.move(output.path, this.asidePath(output)))
          this.movedAside.set(output.name, output);
        else unlinkSync(nativePath(output.path));
        this.removed.add(output.name);
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') failure ??= `cannot remove \`${output.name}\`: ${causeOf(error)}`;
      }
    }
    if (failure) this.state.call.report({ kind: 'warning', message: failure });
    this.removeEmptyDirectories(found);
  }

  /** Returns whether any of the files came back. */
  putBack(names: readonly string[]): boolean {
    const count = this.removed.size;
    for (const output of names.flatMap((name) => this.movedAside.get(name) ?? [])) {
      orUndefined(() => mkdirSync(nativePath(parentPath(output.path)), { recursive: true }));
      if (this.move(this.asidePath(output), output.path)) this.removed.delete(output.name);
    }
    return this.removed.size < count;
  }

  finish(): void {
    this.removeAside?.();
  }

  private makeAside(): void {
    const remove = (): void => orUndefined(() => rmSync(this.aside, { recursive: true, force: true }));
    // A run that was killed may have left the directory behind.
    remove();
    orUndefined(() => mkdirSync(this.aside));
    this.removeAside = atExit(remove);
  }

  private asidePath({ index }: FoundOutput): string {
    return `${this.aside}/${index}`;
  }

  private move(from: string, to: string): boolean {
    try {
      renameSync(nativePath(from), nativePath(to));
      return true;
    } catch {
      return false;
    }
  }

  /** A directory is listed before what is in it, so going backwards empties each before its turn. */
  private removeEmptyDirectories(found: FoundOutputs): void {
    for (const output of found.all.reverse()) {
      if (!output.isDirectory || !found.isEarlierOutput(output) || output.path === this.state.files.directory) continue;
      try {
        rmdirSync(nativePath(output.path));
        this.removed.add(output.name);
      } catch {
        // The directory still holds a file that is not the recipe's own.
      }
    }
  }
}
