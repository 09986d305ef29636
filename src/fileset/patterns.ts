// The files, directories and globs of `jr:inputs`, `jr:outputs` and `--watch-path`.
import { posix, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { globSync } from 'tinyglobby';
import { statOf } from '../system/files/files.js';

export const CACHE_DIRECTORY = '.justcache';
const BOOKKEEPING = ['.git', CACHE_DIRECTORY];

export function slashed(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

export function isBookkeeping(name: string): boolean {
  return BOOKKEEPING.includes(name);
}

export function isWithin(path: string, directory: string): boolean {
  return (
    path.startsWith(directory) &&
    (path.length === directory.length || directory.endsWith('/') || path[directory.length] === '/')
  );
}

/** One pattern. Naming a directory names everything in it. Paths here are absolute, with forward slashes. */
class Pattern {
  /** The path up to the first wildcard. It is literal, even if the project lives in `app [old]/`. */
  readonly base: string;
  private readonly glob: string;
  private readonly matchesGlob: ((path: string) => boolean) | undefined;

  constructor(
    readonly text: string,
    directory: string,
  ) {
    // A file that exists is meant literally, even if it is called `[id].tsx`.
    const { base, glob } = statOf(resolve(directory, text))
      ? { base: text, glob: '' }
      : picomatch.scan(text, { unescape: true });
    this.base = slashed(resolve(directory, base));
    this.glob = glob.replace(/\/+$/, '');
    this.matchesGlob = glob === '' ? undefined : picomatch([this.glob, `${this.glob}/**/*`], { dot: true });
  }

  matches(path: string): boolean {
    return (
      isWithin(path, this.base) &&
      (!this.matchesGlob || this.matchesGlob(path.slice(this.base.length).replace(/^\//, '')))
    );
  }

  files(): string[] {
    const stats = statOf(this.base);
    if (!stats?.isDirectory()) return stats?.isFile() && this.glob === '' ? [this.base] : [];
    const ignore = BOOKKEEPING.map((name) => `**/${name}/**`);
    const prefix = posix.join(this.base, '/');
    return globSync(this.glob || '**', { cwd: this.base, dot: true, ignore }).map((path) => prefix + path);
  }

  /** Whether anything by this pattern exists, even an empty directory. */
  exists(): boolean {
    if (this.glob === '') return statOf(this.base) !== undefined;
    return globSync(this.glob, { cwd: this.base, dot: true, onlyFiles: false, expandDirectories: false }).length > 0;
  }
}

/** Patterns, of which those that start with `!` take files out again. */
export class PatternSet {
  readonly included: readonly Pattern[];
  private readonly excluded: readonly Pattern[];

  constructor(texts: readonly string[], directory: string) {
    this.included = texts.filter((text) => !text.startsWith('!')).map((text) => new Pattern(text, directory));
    this.excluded = texts.filter((text) => text.startsWith('!')).map((text) => new Pattern(text.slice(1), directory));
  }

  excludes(path: string): boolean {
    return this.excluded.some((pattern) => pattern.matches(path));
  }

  matches(path: string): boolean {
    return this.included.some((pattern) => pattern.matches(path)) && !this.excludes(path);
  }
}
