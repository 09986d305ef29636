// A tool that finds earlier outputs has little to do, and so reads few of its sources. Such a run shows too little for a
// declaration.
import { isHarmless } from '../cache/restore/undeclared-files.js';
import { isWithin, parentPath } from '../fileset/paths.js';
import { isBuildInfo } from '../fileset/scratch.js';
import { isMake, type Observation, type Visit } from './observation.js';

/** A directory with one of these files holds nothing but a build. */
const BUILD_MARKS = ['CMakeCache.txt', 'build.ninja'];

export interface EarlierOutputs {
  /** The files and directories to delete before another audit. */
  readonly paths: readonly string[];
  /** Whether make ran and built nothing. jr then knows that there are earlier outputs, even if it cannot name them. */
  readonly wasIdle: boolean;
}

/** The directory that holds the file, if git ignores it or it is CMake's. */
function buildDirectoryOf(path: string, { surroundings: { files, before } }: Observation): string | undefined {
  let marked: string | undefined;
  for (let at = parentPath(path); !isWithin(files.directory, at); at = parentPath(at))
    if (BUILD_MARKS.some((name) => before.has(`${at}/${name}`))) marked = at;
  return files.ignoredDirectoryOf(path) ?? marked;
}

export function earlierOutputsOf(observation: Observation): EarlierOutputs {
  const { surroundings, written } = observation;
  const { files, before, after } = surroundings;
  const { excluded } = files.outputs;
  const mayBeEarlier = (path: string): boolean =>
    !observation.isDependencyOutput(path) &&
    !isHarmless(files.nameOf(path)) &&
    !excluded.matches(path) &&
    !(observation.isInput(path) && !files.outputs.matches(path) && !/\.(?:o|obj)$/.test(path)) &&
    !files.isNamedAsBoth(path) &&
    !files.isTracked(path);
  const inUse = new Set(observation.of('write').map(({ path }) => buildDirectoryOf(path, observation)));
  const isEarlier = (visit: Visit): boolean => {
    const { path, use } = visit;
    if (written.has(path))
      return use === 'read' && (isBuildInfo(path) || (files.isIgnored(path) && isFirstRead(visit)));
    const directory = buildDirectoryOf(path, observation);
    return (
      (files.outputs.matches(path) && !files.inputs.matches(path)) ||
      isBuildInfo(path) ||
      (/\.(?:o|obj)$/.test(path) && use === 'test' && isMake(visit)) ||
      (directory !== undefined && inUse.has(directory)) ||
      (isMake(visit) && written.size === 0 && files.isIgnored(path))
    );
  };
  // The order of the visits tells a file that was read and then updated from one that was written and then read.
  const firstUse = new Map<string, Visit>();
  for (const visit of observation.of('read', 'write')) if (!firstUse.has(visit.path)) firstUse.set(visit.path, visit);
  const isFirstRead = (visit: Visit): boolean => firstUse.get(visit.path) === visit;

  const used = observation.toLastingFiles().filter((visit) => isEarlier(visit) && mayBeEarlier(visit.path));
  const declared = after.paths.filter((path) => files.outputs.matches(path) && !files.inputs.matches(path));
  const untouched = declared.some((path) => written.has(path)) ? [] : declared.filter((path) => before.has(path));
  const found = [...used.map(({ path }) => path), ...untouched.filter(mayBeEarlier)];
  // tsc reads only its notes, but the outputs that it has updated are earlier ones too.
  const updated = [...written].filter((path) => before.has(path) && files.isIgnored(path) && mayBeEarlier(path));
  const paths = found.length > 0 ? [...found, ...updated.filter((path) => !observation.isInstalled(path))] : [];
  return {
    paths: [...new Set(paths.map((path) => buildDirectoryOf(path, observation) ?? path))].sort(),
    wasIdle:
      observation.of('write').length === 0 &&
      observation.of('test').some(isMake) &&
      !observation.of('read').some((visit) => !isMake(visit) && after.has(visit.path)),
  };
}
