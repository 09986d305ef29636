// Which files the patterns of `jr:inputs`, `jr:outputs` and `--watch-path` mean.
import { HOST, type Os } from '../system/platform.js';
import { type Folder, pathsOf } from './listing.js';
import type { NameTest } from './name-glob.js';
import { childPath, lastName, namesOf, parentPath } from './paths.js';
import { parsePattern, type Pattern } from './pattern.js';
import { Position } from './position.js';
import { type PathFilter, walk, type WalkOptions } from './walk.js';

/**
 * A pattern that matches a directory matches all that is in the directory. A pattern that starts with `!` takes files
 * out, and a later pattern wins. Paths are absolute, with forward slashes. Matching does not look at the disk, unless a
 * filter does.
 */
export class FileSet {
  /** The patterns that add files. */
  readonly included: readonly Pattern[];
  /** Every match is at or below one of these paths. */
  readonly bases: readonly string[];
  private root: Position | undefined;
  private deepest: { readonly prefix: string; readonly position: Position } | undefined;
  private latest: { readonly prefix: string; readonly position: Position } | undefined;
  private exclusions: FileSet | undefined;
  private readonly filter: PathFilter | undefined;

  /** A file whose name passes `isLeftOut` matches only a pattern that ends in such a name, as `*.swp` does. */
  constructor(
    private readonly patterns: readonly Pattern[],
    private readonly givenFilter?: PathFilter,
    private readonly isLeftOut?: NameTest,
  ) {
    this.filter = isLeftOut ? filterLeavingOut(isLeftOut, patterns, givenFilter) : givenFilter;
    this.included = patterns.filter((pattern) => !pattern.isExclusion);
    this.bases = basesOf(patterns);
  }

  static of(texts: readonly string[], directory: string, os: Os = HOST): FileSet {
    return new FileSet(texts.map((text) => parsePattern(text, directory, os)));
  }

  /** The set of only one of the patterns, with the same filter. */
  only(pattern: Pattern): FileSet {
    return new FileSet([pattern], this.givenFilter, this.isLeftOut);
  }

  /** The set of all that the patterns match, without the filter. */
  get unfiltered(): FileSet {
    return this.givenFilter ? new FileSet(this.patterns, undefined, this.isLeftOut) : this;
  }

  /** The set of all that the `!` patterns match. */
  get excluded(): FileSet {
    return (this.exclusions ??= new FileSet(
      this.patterns.flatMap((each) => (each.isExclusion ? { ...each, isExclusion: false } : [])),
    ));
  }

  /** This set with one more pattern, which wins over the others. */
  with(pattern: Pattern): FileSet {
    return new FileSet([...this.patterns, pattern], this.givenFilter, this.isLeftOut);
  }

  matches(path: string): boolean {
    return this.patternsMatch(path) && this.keeps(path, undefined);
  }

  /** Like `matches`, for many names in one directory. */
  matcherIn(directory: string): NameTest {
    const prefix = childPath(directory, '');
    const [position, parent] = [this.positionAt(prefix), parentPath(prefix)];
    return (name) => position.includes(name) && (this.filter?.(parent)(name, undefined) ?? true);
  }

  /** Returns false only if nothing below `directory` can match. */
  mayMatchWithin(directory: string): boolean {
    return this.positionAt(directory).mayIncludeBelow && this.keeps(directory, true);
  }

  /** Whether a new file directly in `directory` could match, though no pattern spells out its name. */
  isOpenAt(directory: string): boolean {
    return this.positionAt(directory).isOpen && this.keeps(directory, true);
  }

  /** Returns false only if no path can be in both sets. */
  mayOverlap(other: FileSet): boolean {
    return other.bases.some((base) => this.matches(base) || this.mayMatchWithin(base));
  }

  /** Returns true only if everything below `directory` matches, apart from `.git` and `.justcache`. */
  matchesAllWithin(directory: string): boolean {
    return !this.filter && this.positionAt(directory).includesAllBelow;
  }

  /** The regular files that match, and that `except` does not. Links are followed, unless they dangle or loop. */
  files(except?: FileSet): string[] {
    return pathsOf(this.walk({ followsLinks: true }, except));
  }

  /** Like `files`, but grouped by folder, and with the links that lead nowhere, since a recipe may copy such a link. */
  filesAndBrokenLinks(except?: FileSet, wholeDirectories?: Set<string>): Folder[] {
    return this.walk({ followsLinks: true, listsBrokenLinks: true, wholeDirectories }, except);
  }

  /** The files, links and directories that match. A link is followed only where a pattern spells out a way through it. */
  entries(): string[] {
    return pathsOf(this.walk({ followsLinks: false }));
  }

  hasFiles(except?: FileSet): boolean {
    return this.walk({ followsLinks: true, stopsEarly: true }, except).length > 0;
  }

  hasEntries(): boolean {
    return this.walk({ followsLinks: false, stopsEarly: true }).length > 0;
  }

  /** The text of each pattern that by itself matches no file. */
  patternsWithoutFiles(): string[] {
    return this.included.filter((pattern) => !this.only(pattern).hasFiles()).map(({ text }) => text);
  }

  private keeps(path: string, isDirectory: boolean | undefined): boolean {
    return this.filter?.(parentPath(path))(lastName(path), isDirectory) ?? true;
  }

  private patternsMatch(path: string): boolean {
    const start = path.lastIndexOf('/') + 1;
    if (start === path.length) return this.positionAt(path).isIncluded;
    // Paths tend to come a directory at a time.
    const prefix = path.slice(0, start);
    if (this.latest?.prefix !== prefix) this.latest = { prefix, position: this.positionAt(prefix) };
    return this.latest.position.includes(path.slice(start));
  }

  /** The deepest directory that all patterns lead through, with a slash at its end. Walks and most matches start there. */
  private get start(): { readonly prefix: string; readonly position: Position } {
    if (this.deepest) return this.deepest;
    const names = sharedNames(this.patterns);
    const prefix = names.length === 0 ? '' : `${names.join('/')}/`;
    return (this.deepest = { prefix, position: Position.start(this.patterns, names.length) });
  }

  private walk(options: Omit<WalkOptions, 'except'>, except?: FileSet): Folder[] {
    const { prefix, position } = this.start;
    return walk(prefix, position, { ...options, filter: this.filter, except: except?.positionAt(prefix) });
  }

  private positionAt(path: string): Position {
    const { prefix, position: start } = this.start;
    const isBelow = path.startsWith(prefix);
    const rest = isBelow ? path.slice(prefix.length) : path;
    let position = isBelow ? start : (this.root ??= Position.start(this.patterns));
    if (rest !== '') for (const name of namesOf(rest)) position = position.enter(name);
    return position;
  }
}

/** The different bases of the patterns that add files. */
export function basesOf(patterns: readonly Pattern[]): string[] {
  const bases = new Set<string>();
  for (const { routes, isExclusion } of patterns) if (!isExclusion) for (const { base } of routes) bases.add(base);
  return [...bases];
}

function filterLeavingOut(isLeftOut: NameTest, patterns: readonly Pattern[], filter?: PathFilter): PathFilter {
  const asks = ({ text, routes }: Pattern): boolean =>
    isLeftOut(lastName(text)) || routes.some(({ isLiteral, base }) => isLiteral && isLeftOut(lastName(base)));
  let asked: FileSet | undefined;
  return (directory, entries) => {
    const keeps = filter?.(directory, entries);
    return (name, isDirectory) => {
      if (keeps && !keeps(name, isDirectory)) return false;
      if (isDirectory || !isLeftOut(name)) return true;
      return (asked ??= new FileSet(patterns.filter(asks))).matches(childPath(directory, name));
    };
  };
}

/** The names with which every route starts. A route's last name is never among them. */
function sharedNames(patterns: readonly Pattern[]): string[] {
  const first = patterns[0]?.routes[0]?.segments ?? [];
  let count = first.length;
  for (const { routes } of patterns) {
    for (const { segments } of routes) {
      let at = 0;
      while (at < count && at < segments.length - 1 && typeof first[at] === 'string' && segments[at] === first[at])
        at++;
      count = at;
    }
  }
  return first.slice(0, count) as string[];
}
