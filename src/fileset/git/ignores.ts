import { lstatSync } from 'node:fs';
import { realPath } from '../../system/files/files.js';
import { ancestors } from '../../system/files/paths.js';
import { pathFrom } from '../../system/files/relative.js';
import { orUndefined } from '../../system/os-error.js';
import { type Entry, isRepositoryTop } from '../entries.js';
import { nativePath } from '../paths.js';
import { readIfFile, Repository } from './repository.js';
import type { Rules } from './rules.js';

function latin1(name: string): string {
  return /^[\0-\x7f]*$/.test(name) ? name : Buffer.from(nativePath(name)).toString('latin1');
}

/** git does not read a `.gitignore` that is a link. */
function ignoreFileIn(directory: string): string {
  const path = `${directory}/.gitignore`;
  return orUndefined(() => lstatSync(nativePath(path), { throwIfNoEntry: false }))?.isFile() ? readIfFile(path) : '';
}

type RepositoryOpener = (top: string) => Repository;

interface Inherited {
  readonly repository: Repository;
  /** The directory's path within the repository: empty, or with a slash at its end. */
  readonly prefix: string;
  /** The rules of the nearest ignore file come first. */
  readonly rules: readonly Rules[];
  /** In an ignored directory, no rule can bring anything back. */
  readonly isIgnored: boolean;
}

/** What git ignores in one directory. */
export class Ignores {
  private readonly text: string;
  private readonly wasTop: boolean;
  private readonly here: Inherited;
  /**
   * If the project lies inside a larger repository, these are the directories from the repository's top down to the
   * project.
   */
  private above: readonly Ignores[] = [];

  private constructor(
    private readonly directory: string,
    private readonly openRepository: RepositoryOpener,
    outer?: Inherited,
    entries?: readonly Entry[],
  ) {
    // A file system may ignore letter case.
    const mayHaveGitFiles = entries?.some(({ name }) => name[0] === '.' && /^\.git/i.test(name)) ?? true;
    this.text = mayHaveGitFiles ? ignoreFileIn(directory) : '';
    this.wasTop = mayHaveGitFiles && isRepositoryTop(directory);
    let inherited = outer;
    if (this.wasTop || !inherited) {
      const repository = openRepository(directory);
      inherited = { repository, prefix: '', rules: repository.rules, isIgnored: false };
    }
    const { prefix, repository, rules } = inherited;
    this.here =
      this.text === '' ? inherited : { ...inherited, rules: [repository.rulesOf(this.text, prefix), ...rules] };
  }

  /** Treats the directory as the top of a repository, whether or not it is one. */
  static startingAt(top: string, openRepository: RepositoryOpener = (path) => new Repository(path)): Ignores {
    return new Ignores(top, openRepository);
  }

  /**
   * If the project is itself ignored, as below a home directory that is kept in git, only the project's own rules
   * apply.
   */
  static of(project: string): Ignores {
    const directory = realPath(project);
    const top = [...ancestors(directory)].find(isRepositoryTop) ?? directory;
    let ignores = Ignores.startingAt(top);
    const above: Ignores[] = [];
    for (const name of top === directory ? [] : pathFrom(top, directory).split('/')) {
      if (ignores.matches(latin1(name), true)) return Ignores.startingAt(directory);
      above.push(ignores);
      ignores = ignores.enter(name)!;
    }
    ignores.above = above;
    return ignores;
  }

  /** Whether these rules depend on any file outside the directory. */
  get looksOutside(): boolean {
    return this.here.prefix === '' || this.above.length > 0;
  }

  isOutdated(): boolean {
    return (
      ignoreFileIn(this.directory) !== this.text ||
      isRepositoryTop(this.directory) !== this.wasTop ||
      (this.here.prefix === '' && this.here.repository.isOutdated()) ||
      this.above.some((ignores) => ignores.isOutdated())
    );
  }

  ignores(name: string, isDirectory: boolean): boolean {
    const { repository, prefix } = this.here;
    const bytes = latin1(name);
    return this.matches(bytes, isDirectory) && !repository.tracks(prefix + bytes, isDirectory);
  }

  tracks(name: string): boolean {
    return this.here.repository.tracks(this.here.prefix + latin1(name), false);
  }

  /**
   * Returns the rules of a subdirectory, or undefined if everything in the subdirectory is ignored. If the caller has
   * listed the subdirectory, its `entries` spare looking for git's files there.
   */
  enter(name: string, entries?: readonly Entry[]): Ignores | undefined {
    const { repository, prefix, rules } = this.here;
    const bytes = latin1(name);
    const isIgnored = this.matches(bytes, true);
    if (isIgnored && !repository.tracks(prefix + bytes, true)) return undefined;
    const inherited = { repository, prefix: `${prefix}${bytes}/`, rules, isIgnored };
    return new Ignores(`${this.directory}/${name}`, this.openRepository, inherited, entries);
  }

  private matches(name: string, isDirectory: boolean): boolean {
    if (this.here.isIgnored) return true;
    const path = this.here.prefix + name;
    for (const rules of this.here.rules) {
      const verdict = rules.ignores(path, name, isDirectory);
      if (verdict !== undefined) return verdict;
    }
    return false;
  }
}
