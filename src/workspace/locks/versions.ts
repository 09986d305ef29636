// Compares two versions of a lock file part by part, for `--since` and `--watch`.
import type { LockFile, Parts, Texts } from './sources.js';

/** A lock file and its companions at one time. The file is parsed only if its parts are asked for. */
export class LockVersion {
  private known: Promise<Parts> | undefined;

  constructor(
    readonly lock: LockFile,
    readonly texts: Texts,
  ) {}

  parts(): Promise<Parts> {
    return (this.known ??= import('./parse.js').then(({ parseParts }) => parseParts(this.lock.name, this.texts)));
  }
}

/** Whether the part of the package in the directory has changed. */
export type PartTest = (directory: string) => boolean;

/** `hasFileChanged` is the answer for a package that has no part in either version. */
export async function changedParts(
  before: LockVersion,
  after: LockVersion,
  hasFileChanged: boolean,
): Promise<PartTest> {
  const [earlier, later] = [await before.parts(), await after.parts()];
  return (directory) =>
    earlier.has(directory) || later.has(directory) ? earlier.get(directory) !== later.get(directory) : hasFileChanged;
}
