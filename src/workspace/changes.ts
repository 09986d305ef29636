// The files that have changed since a commit, and whether a path or a set of files has any of them.
import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { FileSet } from '../fileset/file-set.js';
import { childPath, isBookkeeping, isWithin, parentPath } from '../fileset/paths.js';
import { plainPath } from '../fileset/pattern.js';
import { isDirectory } from '../system/files/files.js';
import { pathFrom } from '../system/files/relative.js';
import { orUndefined } from '../system/os-error.js';
import { HOST } from '../system/platform.js';
import { remembered } from '../system/remembered.js';
import { filesAt, type GitChanges, gitChangesSince } from './git.js';
import { companionsOf, type LockFile, type LockPart, readTexts, textOf } from './locks/sources.js';
import { changedParts, LockVersion, type PartTest } from './locks/versions.js';

/** git's paths have no symlinks in them. A path that does not exist keeps its last names. */
export function realPathOf(given: string): string {
  const path = plainPath(given, HOST);
  const real = orUndefined(() => realpathSync.native(path));
  if (real !== undefined) return plainPath(real, HOST);
  const parent = parentPath(path);
  return parent.length < path.length && parent !== '/' ? realPathOf(parent) + path.slice(parent.length) : path;
}

export class Changes {
  private readonly top: string;
  private readonly base: string;
  private readonly partTests = new Map<LockFile, Promise<PartTest>>();
  private readonly paths = new Set<string>();
  /** The changed paths that may stand for all that is below them. */
  private readonly wholes: string[] = [];
  /** The changed paths, and the directories that hold them. */
  private readonly touched = new Set<string>();

  constructor({ top, base, paths, wholes, links }: GitChanges) {
    this.base = base;
    this.top = realPathOf(top);
    const marked = new Set(wholes);
    for (const name of paths) {
      const path = childPath(this.top, name);
      if (!name.split('/').some(isBookkeeping)) this.add(path, marked.has(name) || isDirectory(path));
    }
    this.followLinks(links.map((name) => childPath(this.top, name)));
  }

  static async since(ref: string, directory: string): Promise<Changes> {
    return new Changes(await gitChangesSince(ref, directory));
  }

  /** Whether git can speak for the directory. */
  covers(directory: string): boolean {
    return isWithin(realPathOf(directory), this.top);
  }

  /** Whether the file has changed, or anything in the directory. */
  touches(path: string): boolean {
    // The path may itself be a symlink that has changed.
    return this.touchesReal(realPathOf(path)) || this.touchesReal(childPath(realPathOf(dirname(path)), basename(path)));
  }

  /** The set's own directory has to be a real path. */
  touchesAny(files: FileSet): boolean {
    if (files.bases.some((base) => realPathOf(base) !== base && this.touches(base))) return true;
    if (!files.bases.some((base) => this.touchesReal(base))) return false;
    return (
      [...this.paths].some((path) => files.matches(path)) || this.wholes.some((path) => files.mayMatchWithin(path))
    );
  }

  /** Whether a package's part of a lock file has changed. */
  async touchesPart({ lock, directory }: LockPart): Promise<boolean> {
    return (await remembered(this.partTests, lock, () => this.compareParts(lock)))(directory);
  }

  private async compareParts(lock: LockFile): Promise<PartTest> {
    const top = realPathOf(lock.top);
    const names = [lock.name, ...(await companionsOf(lock))];
    const changed = names.filter((name) => this.touches(join(top, name)));
    if (changed.length === 0) return () => false;
    const now = readTexts(top, names);
    const before = new Map(now);
    const paths = changed.map((name) => pathFrom(this.top, join(top, name)));
    for (const [index, bytes] of (await filesAt(this.base, this.top, paths)).entries()) {
      if (bytes) before.set(changed[index]!, textOf(bytes));
      else before.delete(changed[index]!);
    }
    return changedParts(new LockVersion(lock, before), new LockVersion(lock, now), changed.includes(lock.name));
  }

  private touchesReal(path: string): boolean {
    return this.touched.has(path) || this.wholes.some((whole) => isWithin(path, whole));
  }

  private add(path: string, isWhole: boolean): void {
    this.paths.add(path);
    if (isWhole) this.wholes.push(path);
    for (let at = path; !this.touched.has(at); at = parentPath(at)) this.touched.add(at);
  }

  /** Among inputs a symlink stands for its target, so it has changed if anything there has. */
  private followLinks(links: readonly string[]): void {
    const targets = new Map(links.map((link) => [link, realPathOf(link)]));
    for (let known = -1; known < this.paths.size;) {
      known = this.paths.size;
      for (const [link, target] of targets)
        if (!this.paths.has(link) && this.touchesReal(target)) this.add(link, isDirectory(target));
    }
  }
}
