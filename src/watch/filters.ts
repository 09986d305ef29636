// From a plan to the directories at which watching starts, and what counts in each.
import { FileSet } from '../fileset/file-set.js';
import { IgnoredFiles } from '../fileset/git/ignored-files.js';
import { Ignores } from '../fileset/git/ignores.js';
import { type InputPatterns, inputSetOf } from '../fileset/inputs.js';
import type { NameTest } from '../fileset/name-glob.js';
import { childPath, isBookkeeping, isWithin, slashed } from '../fileset/paths.js';
import { isNotWatched, isOtherRepository } from '../fileset/scratch.js';
import { realPath } from '../system/files/files.js';
import { ancestors } from '../system/files/paths.js';
import { remembered } from '../system/remembered.js';

export interface Patterns extends InputPatterns {
  /** If what git ignores is left out, this is the top of the project. */
  readonly gitignoreFrom?: string | undefined;
}

/** What to watch, as plain data, so that two plans can be compared. */
export interface WatchPlan {
  readonly inputs: readonly Patterns[];
  /** Files that a run writes, or that are of no interest. */
  readonly outputs: readonly Patterns[];
  /** Watched as a whole, less what git ignores. */
  readonly directory?: string | undefined;
}

/** What counts in one directory. */
export interface Filter {
  wantsFile(name: string): boolean;
  /** Undefined if nothing in that directory counts. */
  enter(name: string): Filter | undefined;
  /** Whether what a link leads to counts, and not only the link. */
  follows(target: string): boolean;
  /** Whether a pattern spells out a way through this name, which is then taken wherever it leads. */
  spellsOut?(name: string): boolean;
  /** Whether it has to be made anew, because the rules on the disk have changed. */
  isOutdated(): boolean;
  /** Whether that can happen with no event in the directory. */
  readonly looksOutside: boolean;
}

export interface Scope {
  /** Each may be a directory, a file or missing. `above` is the filter of its parent. */
  readonly roots: readonly { readonly path: string; readonly above: Filter }[];
  isOutput(path: string): boolean;
  /** Inputs that are named outright and are outputs too, such as a lock file. */
  readonly rewritten: readonly string[];
}

export function splitPath(path: string): { readonly directory: string; readonly name: string } {
  const end = path.lastIndexOf('/') + 1;
  return { directory: path.slice(0, end), name: path.slice(end) };
}

/** A list of file sets, narrowed on the way down to those that still have a say. */
class Sets {
  constructor(private readonly sets: readonly FileSet[]) {}

  get isEmpty(): boolean {
    return this.sets.length === 0;
  }

  matches(path: string): boolean {
    return this.sets.some((set) => set.matches(path));
  }

  matcherIn(directory: string): NameTest {
    const matchers = this.sets.map((set) => set.matcherIn(directory));
    return matchers.length === 1 ? matchers[0]! : (name) => matchers.some((matches) => matches(name));
  }

  matchAllWithin(directory: string): boolean {
    return this.sets.some((set) => set.matchesAllWithin(directory));
  }

  within(directory: string): Sets {
    return new Sets(this.sets.filter((set) => set.mayMatchWithin(directory)));
  }
}

/** The target of a link inside the project is watched where it is, if it counts at all. */
function projectFilter(directory: string, ignores: Ignores, outputs: Sets, project: string): Filter {
  return {
    wantsFile: (name) =>
      !isBookkeeping(name) &&
      !isNotWatched(name) &&
      !ignores.ignores(name, false) &&
      !outputs.matches(childPath(directory, name)),
    enter(name: string): Filter | undefined {
      const path = childPath(directory, name);
      if (isBookkeeping(name) || isOtherRepository(name) || outputs.matchAllWithin(path)) return undefined;
      const inner = ignores.enter(name);
      return inner && projectFilter(path, inner, outputs.within(path), project);
    },
    follows: (target) => !isWithin(target, project),
    isOutdated: () => ignores.isOutdated(),
    looksOutside: ignores.looksOutside,
  };
}

function aboveProject(directory: string, outputs: Sets): Filter {
  return {
    wantsFile: () => false,
    enter() {
      const project = slashed(realPath(directory));
      return projectFilter(directory, Ignores.of(directory), outputs, project);
    },
    follows: () => true,
    isOutdated: () => false,
    looksOutside: false,
  };
}

interface Declared {
  readonly bases: readonly string[];
  readonly allOutputs: Sets;
  /** The patterns that ask for scratch files, such as `*.swp`. */
  readonly scratch: Sets;
  /** What `jr:gitignore` goes by. */
  readonly ignored: readonly IgnoredFiles[];
}

/** The ignore rules in the directory and, if nothing watches the directories above it, in those too. */
function rulesFor(directory: string, { bases, ignored }: Declared): Ignores[] {
  if (ignored.length === 0) return [];
  const directories = bases.includes(directory) ? [...ancestors(directory)] : [directory];
  return ignored.flatMap((files) => directories.flatMap((each) => files.rulesIn(each) ?? []));
}

function patternFilter(directory: string, inputs: Sets, outputs: Sets, declared: Declared): Filter {
  const rules = directory.endsWith('/') ? [] : rulesFor(directory, declared);
  const [isInput, isOutput] = [inputs.matcherIn(directory), outputs.matcherIn(directory)];
  return {
    wantsFile: (name) =>
      isInput(name) && !isOutput(name) && (!isNotWatched(name) || declared.scratch.matches(childPath(directory, name))),
    enter(name: string): Filter | undefined {
      const path = childPath(directory, name);
      const inner = inputs.within(path);
      if (inner.isEmpty || outputs.matchAllWithin(path)) return undefined;
      return patternFilter(path, inner, outputs.within(path), declared);
    },
    spellsOut: (name) => declared.bases.some((base) => isWithin(base, childPath(directory, name))),
    follows: (target) => !declared.allOutputs.matches(target),
    isOutdated(): boolean {
      const isOutdated = rules.some((each) => each.isOutdated());
      if (isOutdated) for (const files of declared.ignored) files.forget();
      return isOutdated;
    },
    looksOutside: rules.length > 0 && declared.bases.includes(directory),
  };
}

function outermost(paths: readonly string[]): string[] {
  return [...new Set(paths)].filter((path) => !paths.some((other) => other !== path && isWithin(path, other)));
}

export function scopeOf(plan: WatchPlan): Scope {
  const compile = ({ texts, directory }: Patterns): FileSet => FileSet.of(texts, slashed(directory));
  const ignoredByTop = new Map<string, IgnoredFiles>();
  const sets = plan.inputs.map(({ gitignoreFrom: top, ...patterns }) => {
    const files = top === undefined ? undefined : remembered(ignoredByTop, top, () => new IgnoredFiles(top));
    return inputSetOf({ ...patterns, directory: slashed(patterns.directory) }, files);
  });
  const ignored = [...ignoredByTop.values()];
  const inputs = new Sets(sets);
  const outputs = new Sets(plan.outputs.map(compile));
  const patterns = sets.flatMap(({ included }) => included);
  const scratch = new Sets([new FileSet(patterns.filter(({ text }) => isNotWatched(splitPath(text).name)))]);
  const bases = sets.flatMap((set) => set.bases);
  const roots = outermost(bases).map((path) => ({
    path,
    above: patternFilter(splitPath(path).directory, inputs, outputs, { bases, allOutputs: outputs, scratch, ignored }),
  }));
  if (plan.directory !== undefined) {
    // Spelt as the patterns spell it, so that the outputs match.
    const path = compile({ directory: plan.directory, texts: ['.'] }).bases[0]!;
    roots.push({ path, above: aboveProject(path, outputs) });
  }
  const outright = patterns.flatMap(({ routes }) => routes.filter((route) => route.isLiteral).map(({ base }) => base));
  return {
    roots,
    isOutput: (path) => outputs.matches(path),
    rewritten: outright.filter((path) => inputs.matches(path) && outputs.matches(path)),
  };
}
