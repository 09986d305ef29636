// Compares what a recipe did with what it declares.
import { isHarmless } from '../cache/restore/undeclared-files.js';
import { FileSet } from '../fileset/file-set.js';
import { isWithin, lastName } from '../fileset/paths.js';
import { literalPattern } from '../fileset/pattern.js';
import { isBuildInfo, isFolderNote, isScratch } from '../fileset/scratch.js';
import type { Observation } from './observation.js';
import { type Proposal, proposalsFor } from './proposal.js';

export interface FileFindings {
  readonly inputs: readonly Proposal[];
  /** The inputs that may match nothing: an empty directory that was listed, or a file that was looked for in vain. */
  readonly optionalInputs: readonly Proposal[];
  readonly outputs: readonly Proposal[];
}

export function propose(paths: ReadonlySet<string>, isDeclared: FileSet, { surroundings }: Observation): Proposal[] {
  const { files, after, valuePaths } = surroundings;
  if (paths.size === 0) return [];
  const others = after.paths.filter(
    (path) => !paths.has(path) && !isDeclared.matches(path) && !isScratch(lastName(path)),
  );
  return proposalsFor([...paths], {
    directory: files.directory,
    others,
    nameOf: (path) => files.nameOf(path),
    belongsToValue: (path) => valuePaths?.belongsToValue(files.nameOf(path)) ?? false,
  });
}

/** The outermost directories that were listed, and in which no input would notice a new file. */
function listedDirectories(observation: Observation, proposed: FileSet): string[] {
  const { files, before, dependencyInputs } = observation.surroundings;
  const lists = observation.of('list');
  const walkers = new Set(lists.filter(({ path }) => path === files.directory).map(({ process }) => process));
  const holdsOnlyOutputs = (directory: string): boolean => {
    const inside = before.paths.filter((path) => isWithin(path, directory));
    return (
      inside.length > 0 && inside.every((path) => files.outputs.matches(path) || observation.isDependencyOutput(path))
    );
  };
  const paths = lists
    .filter(({ path, process, program }) => {
      // make and Python list their own directory only to look names up.
      if (isWithin(files.directory, path)) return path === files.directory && /^(?:ls|find)$/.test(program);
      if (!before.hasDirectory(path) || observation.isInstalled(path) || isHarmless(`${files.nameOf(path)}/`))
        return false;
      // A program that walks the whole project passes through ignored directories without needing them.
      return !(walkers.has(process) && files.isIgnored(path, true));
    })
    .map(({ path }) => path);
  const open = [...new Set(paths)].filter(
    (path) =>
      ![files.inputs, proposed, ...dependencyInputs].some((inputs) => inputs.isOpenAt(path)) &&
      ![files.outputs, files.inputs.excluded, files.outputs.excluded].some((set) => set.matches(path)) &&
      ![...observation.written].some((each) => isWithin(each, path) && files.isIgnored(path, true)) &&
      !holdsOnlyOutputs(path),
  );
  return open.filter((path) => !open.some((other) => other !== path && isWithin(path, other))).sort();
}

/** Programs look for many files that are not there, so only those count that the recipe's own commands name. */
function missedFiles(observation: Observation, body: readonly string[]): string[] {
  const { files, before, after } = observation.surroundings;
  const tested = [...body.join('\n').matchAll(/(?:\btest|\[)\s+(?:!\s+)?-[efrsx]\s+["']?([^\s"';\]]+)/g)];
  const named = new Set(tested.map(([, name]) => files.pathOf(name!.replace(/^\.\//, ''))));
  const created = new Set(observation.of('write').map(({ path }) => path));
  const isUnknown = (path: string): boolean =>
    ![before, after].some((project) => project.has(path) || project.hasDirectory(path)) &&
    !created.has(path) &&
    !observation.isInput(path) &&
    !observation.isDependencyOutput(path) &&
    !files.outputs.matches(path);
  return [...new Set(observation.of('missing').map(({ path }) => path))].filter(
    (path) => named.has(path) && isUnknown(path),
  );
}

/** Whether a recipe need not declare that it writes the file. */
export function needsNoDeclaration(
  path: string,
  { surroundings: { files } }: Observation,
  hasPreset: boolean,
): boolean {
  const name = files.nameOf(path);
  if (isFolderNote(lastName(path)) || files.outputs.excluded.matches(path)) return true;
  const isToolCache = isHarmless(name) || /(?:^|\/)node_modules\/\./.test(name);
  if (isBuildInfo(name)) return hasPreset || files.inputs.included.length > 0;
  return hasPreset && isToolCache && files.isIgnored(path);
}

/** `belongsToOthers` tells the outputs of other recipes, which are reported apart. */
export function fileFindingsOf(
  observation: Observation,
  body: readonly string[],
  belongsToOthers: (path: string) => boolean,
): FileFindings {
  const { files, after } = observation.surroundings;
  const isOutput = (path: string): boolean => files.outputs.matches(path) || observation.isDependencyOutput(path);
  const isKnown = (path: string): boolean =>
    observation.isInput(path) || isOutput(path) || files.outputs.excluded.matches(path);
  const isSource = (path: string): boolean => !isBuildInfo(path) && !/(?:^|\/)(?:__pycache__|\.\w+_cache)\//.test(path);
  const visits = observation
    .toLastingFiles()
    .filter(({ path, asked }) => !isKnown(path) && !isKnown(asked) && isSource(path));
  const used = new Set(visits.map(({ path }) => path));
  const read = new Set(visits.filter(({ use }) => use === 'read').map(({ path }) => path));

  const hasPreset = files.declaration.exclusiveOutputs !== undefined;
  const outputs = new Set(
    [...observation.written].filter(
      (path) => !isOutput(path) && !belongsToOthers(path) && !needsNoDeclaration(path, observation, hasPreset),
    ),
  );
  // A file that is read and written again is a source if git tracks it, as under a formatter.
  const inputs = [...used].filter(
    (path) => !observation.written.has(path) || (read.has(path) && files.isTracked(path)),
  );

  const ofFiles = propose(new Set(inputs), files.inputs, observation);
  const directories = listedDirectories(
    observation,
    FileSet.of(
      ofFiles.map(({ pattern }) => pattern),
      files.directory,
    ),
  );
  const isListed = (name: string): boolean => directories.some((directory) => isWithin(files.pathOf(name), directory));
  const hasSources = (directory: string): boolean =>
    after.paths.some((path) => isWithin(path, directory) && !observation.written.has(path) && !isOutput(path));
  const ofDirectory = (path: string): Proposal => {
    const name = files.nameOf(path) || '.';
    const inside = ofFiles.flatMap(({ names }) => names).filter((each) => isWithin(files.pathOf(each), path));
    return { pattern: literalPattern(name), names: [`${name}/`, ...inside] };
  };
  const ofMissed = (path: string): Proposal => ({
    pattern: literalPattern(files.nameOf(path)),
    names: [files.nameOf(path)],
  });
  return {
    inputs: [
      ...ofFiles.filter(({ names }) => !names.every(isListed)),
      ...directories.filter(hasSources).map(ofDirectory),
    ],
    optionalInputs: [
      ...directories.filter((path) => !hasSources(path)).map(ofDirectory),
      ...missedFiles(observation, body).map(ofMissed),
    ],
    outputs: propose(outputs, files.outputs, observation),
  };
}
