// A tool that finds earlier outputs has little to do, and so reads few of its sources. Such a run shows too little for
// a declaration. The user is told to delete what this file finds, so it passes over whatever may be the user's own
// data.
import { posix } from 'node:path';
import { isHarmless } from '../cache/restore/undeclared-files.js';
import { isWithin, parentPath } from '../fileset/paths.js';
import { isBuildInfo, isObjectFile } from '../fileset/scratch.js';
import { isMake, type Observation, type Visit } from './observation.js';

/** A directory with one of these files holds nothing but a build. */
const BUILD_MARKS = ['CMakeCache.txt', 'build.ninja', 'CACHEDIR.TAG'];
const USER_DATA = /\.(?:db|sqlite3?)$|\/\.env[^/]*$/;

export interface EarlierOutputs {
  /** The files and directories to delete before another audit. */
  readonly paths: readonly string[];
  /** Whether make ran and built nothing. jr then knows that there are earlier outputs, even if it cannot name them. */
  readonly wasIdle: boolean;
}

/** Files of one kind lie in the same directory, and have the same extension. */
function kindOf(path: string): string {
  return `${parentPath(path)}/*${posix.extname(path)}`;
}

class Search {
  /** The first read or write of each file. It tells a file that was updated from one that was written and read back. */
  private readonly firstOpened = new Map<string, Visit>();
  private readonly directoriesWritten: ReadonlySet<string | undefined>;
  private readonly kindsWritten: ReadonlySet<string>;

  constructor(private readonly observation: Observation) {
    for (const visit of observation.of('read', 'write').toReversed()) this.firstOpened.set(visit.path, visit);
    const written = observation.of('write').map(({ path }) => path);
    this.directoriesWritten = new Set(written.map((path) => this.buildDirectoryOf(path)));
    this.kindsWritten = new Set(written.map(kindOf));
  }

  paths(): string[] {
    const { observation } = this;
    const { files, before, after } = observation.surroundings;
    const { written } = observation;
    const visits = observation.toLastingFiles();
    const declared = after.paths.filter((path) => files.outputs.matches(path) && !files.inputs.matches(path));
    const untouched = declared.some((path) => written.has(path)) ? [] : declared;
    const used = visits.filter((visit) => this.isEarlier(visit)).map(({ path }) => path);
    const found = new Set([...used, ...untouched].filter((path) => this.mayBeEarlier(path)));
    if (found.size === 0) return [];
    // tsc reads only its notes, but the outputs that it has updated are earlier ones too.
    for (const path of written)
      if (before.has(path) && files.isIgnored(path) && this.mayBeEarlier(path)) found.add(path);

    const sources = visits.filter(
      ({ use, path }) => use === 'read' && !found.has(path) && !observation.isDependencyOutput(path),
    );
    const withSources = new Set(sources.map(({ path }) => this.buildDirectoryOf(path)));
    const placeOf = (path: string): string => {
      const directory = this.buildDirectoryOf(path);
      return this.markedDirectoryOf(path) ?? (directory === undefined || withSources.has(directory) ? path : directory);
    };
    return [...new Set([...found].map(placeOf))].sort();
  }

  private mayBeEarlier(path: string): boolean {
    const { observation } = this;
    const { files } = observation.surroundings;
    if (observation.isDependencyOutput(path) || observation.isInstalled(path) || files.outputs.excluded.matches(path))
      return false;
    if (observation.isInput(path) && !files.outputs.matches(path) && !isObjectFile(path)) return false;
    return (
      !isHarmless(files.nameOf(path)) && !USER_DATA.test(path) && !files.isNamedAsBoth(path) && !files.isTracked(path)
    );
  }

  private isEarlier(visit: Visit): boolean {
    const {
      surroundings: { files },
      written,
    } = this.observation;
    const { path, use } = visit;
    if (written.has(path))
      return use === 'read' && this.firstOpened.get(path) === visit && (isBuildInfo(path) || files.isIgnored(path));
    if (isBuildInfo(path)) return true;
    if (files.outputs.matches(path)) return !files.inputs.matches(path);
    const directory = this.buildDirectoryOf(path);
    const isBesideNew = directory !== undefined && this.directoriesWritten.has(directory);
    if (this.markedDirectoryOf(path) !== undefined && (isBesideNew || isMake(visit))) return true;
    if (isMake(visit)) return isObjectFile(path) || isBesideNew || (written.size === 0 && files.isIgnored(path));
    // A tool that looks at a file without reading it asks whether the file has to be made.
    if (this.firstOpened.has(path)) return false;
    const isLikeNew = parentPath(path) !== files.directory && this.kindsWritten.has(kindOf(path));
    return isBesideNew || isLikeNew || (directory !== undefined && written.size === 0);
  }

  private markedDirectoryOf(path: string): string | undefined {
    const { files, before } = this.observation.surroundings;
    const parent = parentPath(path);
    if (isWithin(files.directory, parent)) return undefined;
    return (
      this.markedDirectoryOf(parent) ??
      (BUILD_MARKS.some((name) => before.has(`${parent}/${name}`)) ? parent : undefined)
    );
  }

  private buildDirectoryOf(path: string): string | undefined {
    return this.markedDirectoryOf(path) ?? this.observation.surroundings.files.ignoredDirectoryOf(path);
  }
}

export function earlierOutputsOf(observation: Observation): EarlierOutputs {
  const { after } = observation.surroundings;
  const hasWorked =
    observation.of('write').length > 0 ||
    observation.of('read').some((visit) => !isMake(visit) && after.has(visit.path));
  return { paths: new Search(observation).paths(), wasIdle: !hasWorked && observation.of('test').some(isMake) };
}
