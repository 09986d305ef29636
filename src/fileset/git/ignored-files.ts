// What `jr:gitignore` takes out of a set of files.
import { isDirectory as isDirectoryOnDisk } from '../../system/files/files.js';
import { remembered } from '../../system/remembered.js';
import { FileSet } from '../file-set.js';
import { isWithin, parentPath } from '../paths.js';
import { ANY_DEPTH, type Pattern } from '../pattern.js';
import type { PathFilter } from '../walk.js';
import { Ignores } from './ignores.js';
import { Repository } from './repository.js';

/** The ignore rules of one project. Each directory's are read once, until `forget`. */
export class IgnoredFiles {
  private readonly repositories = new Map<string, Repository>();
  private readonly rules = new Map<string, Ignores | undefined>();

  /** Paths are absolute, with forward slashes. Nothing outside `top` is ignored. */
  constructor(private readonly top: string) {}

  /** To be called once something may have changed the rules. */
  forget(): void {
    this.rules.clear();
    for (const [top, repository] of this.repositories) if (repository.isOutdated()) this.repositories.delete(top);
  }

  /** Undefined if git ignores all that is in the directory, or if it lies outside the project. */
  rulesIn(directory: string): Ignores | undefined {
    if (!isWithin(directory, this.top)) return undefined;
    return remembered(this.rules, directory, () =>
      directory === this.top
        ? this.startingAt(directory)
        : this.rulesIn(parentPath(directory))?.enter(nameOf(directory)),
    );
  }

  /**
   * A path that a pattern writes out is kept. So is all that is in such a directory, if git ignores the directory
   * itself, and so is a file that one of the `optional` patterns matches by its name, as `.env*.local` does.
   */
  filterFor(patterns: readonly Pattern[], optional: readonly Pattern[], home: string): PathFilter {
    const { bases } = new FileSet(patterns);
    const byName = new FileSet(
      optional.filter(({ routes }) => !routes.some(({ segments }) => segments.includes(ANY_DEPTH))),
    );
    const isNamed = (path: string): boolean => byName.matches(path) && !byName.matches(parentPath(path));
    return (path, isDirectory) => {
      this.standAloneIfIgnored(home);
      if (!this.ignores(path, isDirectory)) return true;
      if (bases.some((base) => isWithin(base, path) || (isWithin(path, base) && this.ignores(base, true)))) return true;
      return isNamed(path) && !(isDirectory ?? isDirectoryOnDisk(path));
    };
  }

  /** If a parent repository ignores the whole project, as one in the home directory may, only the project's rules apply. */
  private standAloneIfIgnored(home: string): void {
    if (isWithin(home, this.top) && !this.rulesIn(home)) this.rules.set(home, this.startingAt(home));
  }

  private ignores(path: string, isDirectory: boolean | undefined): boolean {
    if (path === this.top || !isWithin(path, this.top) || this.rules.get(path)) return false;
    const rules = this.rulesIn(parentPath(path));
    if (!rules) return true;
    if (isDirectory !== undefined) return rules.ignores(nameOf(path), isDirectory);
    const asFile = rules.ignores(nameOf(path), false);
    return asFile === rules.ignores(nameOf(path), true) ? asFile : asFile !== isDirectoryOnDisk(path);
  }

  private startingAt(directory: string): Ignores {
    return Ignores.startingAt(directory, (top) => remembered(this.repositories, top, () => new Repository(top)));
  }
}

function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}
