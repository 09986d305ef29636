// What `jr:gitignore` takes out of a set of files.
import { isDirectory as isDirectoryOnDisk } from '../../system/files/files.js';
import { remembered } from '../../system/remembered.js';
import type { Entry } from '../entries.js';
import { basesOf, FileSet } from '../file-set.js';
import { childPath, isWithin, lastName, parentPath } from '../paths.js';
import { ANY_DEPTH, type Pattern, type Route } from '../pattern.js';
import type { NameFilter, PathFilter } from '../walk.js';
import { Ignores } from './ignores.js';
import { Repository } from './repository.js';

const KEEPS_ALL: NameFilter = () => true;

/** Whether the pattern matches the path itself, and not through a directory above it or through `**`. */
function matchesByName(pattern: Pattern, path: string): boolean {
  const { isExclusion, routes } = pattern;
  const name = lastName(path);
  const endsInName = ({ segments }: Route): boolean => {
    const last = segments.at(-1);
    return typeof last === 'function' ? last(name) : last === name;
  };
  if (isExclusion || !routes.some(endsInName) || routes.some(({ segments }) => segments.includes(ANY_DEPTH)))
    return false;
  const set = new FileSet([pattern]);
  return set.matches(path) && !set.matches(parentPath(path));
}

/** jr asks the disk whether the path is a directory only if the answer makes a difference. */
function ignores(rules: Ignores, directory: string, name: string, isDirectory: boolean | undefined): boolean {
  if (isDirectory !== undefined) return rules.ignores(name, isDirectory);
  const [asFile, asDirectory] = [rules.ignores(name, false), rules.ignores(name, true)];
  return asFile !== asDirectory && isDirectoryOnDisk(childPath(directory, name)) ? asDirectory : asFile;
}

/** The ignore rules of one project. Each directory's rules are read once, and again after `forget`. */
export class IgnoredFiles {
  private readonly repositories = new Map<string, Repository>();
  private readonly rules = new Map<string, Ignores | undefined>();

  /** Paths are absolute, with forward slashes. Nothing outside `top` is ignored. */
  constructor(private readonly top: string) {}

  /** Call this when the rules may have changed. */
  forget(): void {
    this.rules.clear();
    for (const [top, repository] of this.repositories) if (repository.isOutdated()) this.repositories.delete(top);
  }

  /** Whether a write at or below the path may change the rules that have been read. */
  dependsOn(path: string): boolean {
    return this.rules.get(path) !== undefined || isWithin(this.top, path) || /\/\.git(?:ignore$|$|\/)/.test(path);
  }

  /** Returns undefined if git ignores everything in the directory, or if the directory lies outside the project. */
  rulesIn(directory: string, entries?: readonly Entry[]): Ignores | undefined {
    if (!isWithin(directory, this.top)) return undefined;
    return remembered(this.rules, directory, () => {
      if (directory === this.top) return this.startingAt(directory);
      return this.rulesIn(parentPath(directory))?.enter(lastName(directory), entries);
    });
  }

  /** `home` is the directory of the recipe that asks. */
  ignores(path: string, isDirectory: boolean, home: string): boolean {
    if (!isWithin(parentPath(path), this.top)) return false;
    this.standAloneIfIgnored(home);
    return this.rulesIn(parentPath(path))?.ignores(lastName(path), isDirectory) ?? true;
  }

  tracks(path: string): boolean {
    return this.rulesIn(parentPath(path))?.tracks(lastName(path)) ?? false;
  }

  /**
   * Makes a filter that drops ignored files, with three exceptions. A path that a pattern writes out in full is kept.
   * If that path is an ignored directory, all its files are kept. A file is also kept if one of the `optional` patterns
   * matches its name, as `.env*.local` does.
   */
  filterFor(patterns: readonly Pattern[], optional: readonly Pattern[], home: string): PathFilter {
    const bases = basesOf(patterns);
    const isNamed = (path: string, isDirectory: boolean | undefined): boolean =>
      bases.some((base) => isWithin(base, path)) ||
      (optional.some((each) => matchesByName(each, path)) && !(isDirectory ?? isDirectoryOnDisk(path)));
    return (directory, entries) => {
      if (!isWithin(directory, this.top)) return KEEPS_ALL;
      if (isWithin(directory, home)) this.standAloneIfIgnored(home, directory === home ? entries : undefined);
      const rules = this.rulesIn(directory, entries);
      const isIgnoredBase = (base: string): boolean =>
        isWithin(directory, base) && isWithin(base, this.top) && !this.rulesIn(base);
      if (!rules && bases.some(isIgnoredBase)) return KEEPS_ALL;
      return (name, isDirectory) =>
        (rules && !ignores(rules, directory, name, isDirectory)) || isNamed(childPath(directory, name), isDirectory);
    };
  }

  /** If a parent repository ignores the whole project, as one in the home directory may, only the project's rules apply. */
  private standAloneIfIgnored(home: string, entries?: readonly Entry[]): void {
    if (isWithin(home, this.top) && !this.rulesIn(home, entries)) this.rules.set(home, this.startingAt(home));
  }

  private startingAt(directory: string): Ignores {
    return Ignores.startingAt(directory, (top) => remembered(this.repositories, top, () => new Repository(top)));
  }
}
