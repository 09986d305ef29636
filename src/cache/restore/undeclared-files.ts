// The files in a recipe's directory that are neither its inputs nor its outputs. A tool may keep its state in one of
// them: a stamp, an object file, or tsc's notes.
import { entriesOf, type Entry, entryAt } from '../../fileset/entries.js';
import type { FileSet } from '../../fileset/file-set.js';
import { outputSetOf } from '../../fileset/inputs.js';
import { foldersOf } from '../../fileset/listing.js';
import { childPath, isBookkeeping, isWithin, slashed } from '../../fileset/paths.js';
import { plainPath } from '../../fileset/pattern.js';
import { isBuildInfo, isOtherRepository, isScratch } from '../../fileset/scratch.js';
import { Stamps } from '../../fileset/stamps.js';
import { userDirectory } from '../../system/files/directories.js';
import { HOST } from '../../system/platform.js';
import { remembered } from '../../system/remembered.js';
import { withAllBelow } from '../recipe/dependency-result.js';
import { withVariants } from '../record/directory.js';
import { RecordFile } from '../record/file.js';
import { parseRecord, recordPath } from '../record/record.js';
import type { CurrentState } from '../skip/current-state.js';

/** No build leaves an output unmade because of a log, a report, an editor's settings or Python's byte code. */
const HARMLESS_DIRECTORY = /^(?:__pycache__|logs?|coverage|\.(?:pytest|mypy|ruff)_cache|\.turbo|\.idea|\.vscode)$/;
const HARMLESS_FILE = /(?:^|\.)(?:log(?:\.\d+|\.txt)?|pid|pyc)$|^\.coverage$/;
/**
 * A directory with one of these files is a cache that checks itself, as cargo's `target` is, or a virtual environment.
 */
const CACHE_MARKS = new Set(['CACHEDIR.TAG', 'pyvenv.cfg']);
/** A directory with one of these files has recipes of its own. */
const PROJECT_MARKS = new Set(['package.json', 'justfile', 'Justfile', '.justfile', '.git']);
/** Templates tell tsc to keep its notes in these folders of `node_modules`. */
const NOTE_FOLDERS = ['.cache', '.tmp'];

/** Whether the name, which may have directories before it, is that of a file by which no tool skips work. */
export function isHarmless(name: string): boolean {
  const parts = name.split('/');
  return HARMLESS_FILE.test(parts.pop()!) || parts.some((part) => HARMLESS_DIRECTORY.test(part));
}

export interface UndeclaredFile {
  readonly name: string;
  readonly path: string;
  readonly index: number;
}

/** The undeclared files before and after a run, and those of them that the run wrote. */
export interface UndeclaredChanges {
  readonly before: UndeclaredFiles;
  readonly after: UndeclaredFiles;
  readonly written: readonly UndeclaredFile[];
}

export function writtenBuildInfo({ after, written }: UndeclaredChanges): UndeclaredFile[] {
  return written.filter((file) => after.isOwnBuildInfo(file));
}

class Walk {
  readonly paths: string[] = [];

  constructor(
    private readonly state: CurrentState,
    private readonly root: string,
    private readonly skipped?: ReadonlySet<string>,
  ) {}

  directory(directory: string): void {
    const { files, context, inputs } = this.state;
    const prefix = childPath(directory, '');
    const entries = entriesOf(prefix);
    if (directory !== this.root && this.belongsToOthers(directory, entries)) return;
    const namePrefix = directory === files.directory ? '' : `${files.nameOf(directory)}/`;
    // Below the base of an input pattern, most files are inputs, so that test comes first.
    const isAmongInputs = files.inputs.bases.some((base) => isWithin(directory, base));
    for (const entry of entries) {
      const { name } = entry;
      const path = prefix + name;
      if (this.skipped?.has(`${path}/`) || (isAmongInputs && inputs.indexOf(namePrefix + name) !== undefined)) continue;
      if (entry.isFile() && !HARMLESS_FILE.test(name) && !isScratch(name)) this.add(path);
      if (!entry.isDirectory() || isBookkeeping(name) || isOtherRepository(name) || HARMLESS_DIRECTORY.test(name))
        continue;
      if (files.isDeclared(path, inputs) || path === slashed(context.storeDirectory ?? '')) continue;
      if (name === 'node_modules') this.installedPackages(path);
      else this.directory(path);
    }
  }

  private installedPackages(directory: string): void {
    const folders = NOTE_FOLDERS.filter((name) => entryAt(`${directory}/`, name)?.isDirectory());
    for (const prefix of folders.map((name) => `${directory}/${name}/`))
      for (const entry of entriesOf(prefix))
        if (entry.isFile() && isBuildInfo(entry.name)) this.add(prefix + entry.name);
  }

  private belongsToOthers(directory: string, entries: readonly Entry[]): boolean {
    if (entries.some(({ name }) => CACHE_MARKS.has(name))) return true;
    return entries.some(({ name }) => PROJECT_MARKS.has(name)) && !this.state.files.outputs.mayMatchWithin(directory);
  }

  private add(path: string): void {
    const { files, inputs } = this.state;
    if (!files.isDeclared(path, inputs)) this.paths.push(path);
  }
}

/** The undeclared files that the recipe's dependencies have written in its directory, according to their records. */
function pathsOfDependencies({ call, files }: CurrentState): Set<string> {
  const near = [...withAllBelow(call.dependencies)].filter((result) =>
    isWithin(result.files.directory, files.directory),
  );
  return new Set(
    near.flatMap((result) => {
      const record = parseRecord(RecordFile.read(recordPath(result.files.declaration.identity)));
      return record?.undeclared?.map((name) => result.files.pathOf(name)) ?? [];
    }),
  );
}

/**
 * The outputs of the recipe's other calls, as `build/release` is one for `build debug`. The records are read once for
 * all the calls of a run, since the run itself knows the outputs that are made later.
 */
function outputsOfOtherCalls({ call, context, files, recordPath: own }: CurrentState): FileSet[] {
  if (call.identity.variant === undefined) return [];
  const { justfile, name } = call.identity;
  const patternsAt = (path: string): readonly string[] => parseRecord(RecordFile.read(path))?.outputPatterns ?? [];
  const byRecord = remembered(
    context.recordedOutputs,
    recordPath({ justfile, name }),
    () => new Map(withVariants([own]).map((path) => [path, patternsAt(path)])),
  );
  const others = [...byRecord].filter(([path]) => path !== own).map(([, patterns]) => patterns);
  const distinct = new Map(others.map((patterns) => [patterns.join('\0'), patterns]));
  return Array.from(distinct.values(), (patterns) => outputSetOf(patterns, files.directory));
}

export class UndeclaredFiles {
  readonly stamps: Stamps;
  private readonly byName: ReadonlyMap<string, UndeclaredFile>;
  private ofDependencies: ReadonlySet<string> | undefined;
  private ofOtherCalls: readonly FileSet[] | undefined;

  private constructor(
    private readonly state: CurrentState,
    paths: readonly string[],
  ) {
    this.stamps = Stamps.take(foldersOf(paths), false);
    const files = paths.map((path, index) => ({ name: state.files.nameOf(path), path, index }));
    this.byName = new Map(files.map((file) => [file.name, file]));
  }

  /**
   * Only cleaning and restoring can put outputs out of step with a tool's state, so other recipes get an empty list.
   * The walk does not enter the `skipped` directories, which are known to hold no undeclared file.
   */
  static survey(state: CurrentState, skipped?: ReadonlySet<string>): UndeclaredFiles {
    const { call, files } = state;
    const walk = new Walk(state, files.directory, skipped);
    if (call.outputs.length > 0 && (call.cleans || call.origin)) walk.directory(files.directory);
    return new UndeclaredFiles(state, walk.paths);
  }

  /** The files in the rest of the project whose names pass the test. This walk is long, so it is made only in doubt. */
  static surveyAround(state: CurrentState, isWanted: (name: string) => boolean): UndeclaredFiles {
    const { call, files } = state;
    const top = plainPath(call.identity.top, HOST);
    const walk = new Walk(state, top);
    // A home directory that is kept in git is no project, and would take too long.
    const isProject = top !== files.directory && call.identity.top !== userDirectory('home');
    if (isProject && (call.cleans || call.origin)) walk.directory(top);
    const paths = walk.paths.filter((path) => !isWithin(path, files.directory) && isWanted(files.nameOf(path)));
    return new UndeclaredFiles(state, paths);
  }

  get all(): UndeclaredFile[] {
    return [...this.byName.values()];
  }

  get(name: string): UndeclaredFile | undefined {
    return this.byName.get(name);
  }

  /** tsc's notes count as outputs without being named. */
  get buildInfo(): UndeclaredFile[] {
    return this.all.filter((file) => this.isOwnBuildInfo(file));
  }

  isOwnBuildInfo(file: UndeclaredFile): boolean {
    return isBuildInfo(file.name) && !this.isOtherRecipes(file);
  }

  /** Whether the file may be the state of one of this recipe's tools. */
  mayBeState(file: UndeclaredFile): boolean {
    return !isBuildInfo(file.name) && !this.isOtherRecipes(file) && !this.state.files.isTracked(file.path);
  }

  /** The files that are new or have been written since `earlier`. */
  writtenSince(earlier: UndeclaredFiles): UndeclaredFile[] {
    return this.all.filter(({ name, index }) => {
      const old = earlier.get(name);
      return !old || earlier.stamps.changeAt(old.index, this.stamps, index) === 'written';
    });
  }

  isOtherRecipes({ path }: UndeclaredFile): boolean {
    const { context, clock } = this.state;
    return (
      [...context.results.near([path])].some(({ files }) => files.outputs.matches(path)) ||
      context.writes.since(clock).some(({ outputs }) => outputs?.matches(path)) ||
      (this.ofDependencies ??= pathsOfDependencies(this.state)).has(path) ||
      (this.ofOtherCalls ??= outputsOfOtherCalls(this.state)).some((outputs) => outputs.matches(path))
    );
  }
}
