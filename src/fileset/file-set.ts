// Which files the patterns of `jr:inputs`, `jr:outputs` and `--watch-path` mean.
import { HOST, type Os } from '../system/platform.js';
import { type Folder, pathsOf } from './listing.js';
import { namesOf } from './paths.js';
import { parsePattern, type Pattern } from './pattern.js';
import { Position } from './position.js';
import { type PathFilter, walk, type WalkOptions } from './walk.js';

/**
 * A pattern that matches a directory matches all that is in it, one that starts with `!` takes out, and the later
 * pattern wins. Paths are absolute, with forward slashes. Matching does not look at the disk, unless a filter does.
 */
export class FileSet {
  /** The patterns that add files. */
  readonly included: readonly Pattern[];
  /** Every match is at or below one of these. */
  readonly bases: readonly string[];
  private readonly start: Position;
  private latest: { readonly prefix: string; readonly position: Position } | undefined;

  constructor(
    patterns: readonly Pattern[],
    private readonly filter?: PathFilter,
  ) {
    this.included = patterns.filter((pattern) => !pattern.isExclusion);
    this.bases = [...new Set(this.included.flatMap(({ routes }) => routes.map(({ base }) => base)))];
    this.start = Position.start(patterns);
  }

  static of(texts: readonly string[], directory: string, os: Os = HOST): FileSet {
    return new FileSet(texts.map((text) => parsePattern(text, directory, os)));
  }

  /** One of the patterns by itself, with the same filter. */
  only(pattern: Pattern): FileSet {
    return new FileSet([pattern], this.filter);
  }

  matches(path: string): boolean {
    return this.patternsMatch(path) && (this.filter?.(path, undefined) ?? true);
  }

  /** False only if nothing below `directory` can match. */
  mayMatchWithin(directory: string): boolean {
    return this.positionAt(directory).mayIncludeBelow && (this.filter?.(directory, true) ?? true);
  }

  /** True only if everything below `directory` matches, bar `.git` and `.justcache`. */
  matchesAllWithin(directory: string): boolean {
    return !this.filter && this.positionAt(directory).includesAllBelow;
  }

  /** The regular files that match, and that `except` does not. Links are followed, unless they dangle or loop. */
  files(except?: FileSet): string[] {
    return pathsOf(this.walk({ followsLinks: true, except: except?.start }));
  }

  /** The same by folder, and the links that lead nowhere, which a recipe may copy as they are. */
  filesAndBrokenLinks(except?: FileSet): Folder[] {
    return this.walk({ followsLinks: true, listsBrokenLinks: true, except: except?.start });
  }

  /** The files, links and directories that match. A link is followed only where a pattern spells out a way through it. */
  entries(): string[] {
    return pathsOf(this.walk({ followsLinks: false }));
  }

  hasFiles(except?: FileSet): boolean {
    return this.walk({ followsLinks: true, except: except?.start, stopsEarly: true }).length > 0;
  }

  hasEntries(): boolean {
    return this.walk({ followsLinks: false, stopsEarly: true }).length > 0;
  }

  /** The text of each pattern that by itself matches no file. */
  patternsWithoutFiles(): string[] {
    return this.included.filter((pattern) => !this.only(pattern).hasFiles()).map(({ text }) => text);
  }

  private patternsMatch(path: string): boolean {
    const start = path.lastIndexOf('/') + 1;
    if (start === path.length) return this.positionAt(path).isIncluded;
    // Paths tend to come a directory at a time.
    const prefix = path.slice(0, start);
    if (this.latest?.prefix !== prefix) this.latest = { prefix, position: this.positionAt(prefix) };
    return this.latest.position.includes(path.slice(start));
  }

  private walk(options: WalkOptions): Folder[] {
    return walk(this.start, { ...options, filter: this.filter });
  }

  private positionAt(path: string): Position {
    let position = this.start;
    for (const name of namesOf(path)) position = position.enter(name);
    return position;
  }
}
