// Finds the file, if there is one, because of which a run may have built something else than a clean checkout would.
import { isBuildInfo, isObjectFile } from '../../fileset/scratch.js';
import { isTaken } from '../../system/files/move.js';
import type { CurrentState } from '../skip/current-state.js';
import { type FileChanges, isUnchanged, wroteNothing } from './file-changes.js';
import { type UndeclaredChanges, type UndeclaredFile, UndeclaredFiles, writtenBuildInfo } from './undeclared-files.js';
import { namesOnRecord } from './unmade-outputs.js';

/** A file with such a name is taken for a tool's state, even if jr has not seen the recipe write it. */
const STAMP = /stamp|(?:^|[./])(?:built|done|state)$/i;
/** An unchanged run reads the whole list, so the list is kept short. */
const MOST_NAMES_RECORDED = 200;

/** What jr has seen of one run. */
export interface Evidence extends UndeclaredChanges {
  readonly changes: FileChanges;
  /** When the body began, in milliseconds. */
  readonly startedAt: number;
  /** The outputs that jr expected the run to leave, and those of them that it has left unmade. */
  readonly expected: ReadonlySet<string>;
  readonly unmade: readonly string[];
}

/**
 * The undeclared file that an earlier run was found to go by. While the file is there, jr neither cleans nor restores
 * the outputs.
 */
export function undeclaredStateFile({ record, files, inputs }: CurrentState): string | undefined {
  const name = record?.stateFile;
  if (name === undefined) return undefined;
  const path = files.pathOf(name);
  return !files.isDeclared(path, inputs) && isTaken(path) ? name : undefined;
}

function isNamedLikeState(name: string): boolean {
  return STAMP.test(name) || isObjectFile(name);
}

/** The files that the recipe is known to write, and those whose names say what they are. */
function likelyState(files: UndeclaredFiles, { record }: CurrentState): UndeclaredFile[] {
  const known = new Set(record?.undeclared);
  return files.all.filter((file) => (known.has(file.name) || isNamedLikeState(file.name)) && files.mayBeState(file));
}

/** Whether a restore may put the outputs out of step with one of the files. */
export function mayHaveState(files: UndeclaredFiles, state: CurrentState): boolean {
  return (
    likelyState(files, state).length > 0 ||
    files.all.some((file) => state.files.isIgnored(file.path) && files.mayBeState(file))
  );
}

function newestOf(files: readonly UndeclaredFile[], { stamps }: UndeclaredFiles): UndeclaredFile | undefined {
  return files.toSorted((one, other) => stamps.modifiedAt(other.index) - stamps.modifiedAt(one.index))[0];
}

function undeclaredSuspect(evidence: Evidence, state: CurrentState): UndeclaredFile | undefined {
  const { changes, before, after, written, expected, unmade } = evidence;
  if (expected.size > 0 && unmade.length === 0) return undefined;
  const updated = written.filter((file) => before.get(file.name) && after.mayBeState(file));
  const isIgnored = ({ path }: UndeclaredFile): boolean => state.files.isIgnored(path);
  const likely = newestOf(likelyState(before, state), before);
  const isIdle = wroteNothing(changes);
  if (unmade.length > 0) {
    const ignored = isIdle ? before.all.filter((file) => isIgnored(file) && before.mayBeState(file)) : [];
    return updated[0] ?? likely ?? newestOf(ignored, before);
  }
  // jr has no earlier outputs to compare with. Unless git ignores it, an empty file is taken for a mere signal, and a
  // file that has grown for a log.
  const isRewritten = ({ name, index }: UndeclaredFile): boolean =>
    after.stamps.size(index) > 0 && after.stamps.size(index) <= before.stamps.size(before.get(name)!.index);
  const suspect = updated.find((file) => STAMP.test(file.name) || isIgnored(file) || isRewritten(file));
  if (suspect || !isIdle) return suspect;
  // A run that makes none of its outputs, but other ignored files, has most likely been given the wrong outputs.
  return likely ?? written.find((file) => isIgnored(file) && after.mayBeState(file));
}

/** A state file among the outputs stays a suspect until a run builds on no earlier output. */
function declaredSuspect({ changes, unmade }: Evidence, state: CurrentState): string | undefined {
  const { before, after, overwritten, untouched } = changes;
  const { files, record } = state;
  // A tool's state changes whenever the tool builds anything, so a file that got the same contents again is no state.
  const updated = overwritten.filter((output) => !before.isSource(output) && !isUnchanged(changes, output));
  const isIdle = wroteNothing(changes);
  const kept = untouched.filter((output) => before.isEarlierOutput(output) || (isIdle && !before.isSource(output)));
  const [first] = [...updated.filter(({ name }) => isBuildInfo(name)), ...updated, ...kept];
  if (!first) return undefined;
  if (record?.stateFile !== undefined && files.outputs.matches(files.pathOf(record.stateFile))) return record.stateFile;
  const isEdited = untouched.some(({ writers, wasChanged }) => writers.length === 0 && wasChanged);
  if (unmade.length > 0 || isEdited) return first.name;
  // If jr has no record of an updated file, it cannot tell which outputs should have been beside that file. A recipe's
  // only output cannot be a tool's state.
  const known = new Set(namesOnRecord(state));
  const isLone = after.files.length === 1 && files.outputs.included.length === 1;
  return isLone ? undefined : updated.find(({ name }) => !known.has(name))?.name;
}

/** jr has no snapshot of the rest of the project, so a file there counts by its name and its time. */
function suspectElsewhere({ unmade, startedAt }: Evidence, state: CurrentState): UndeclaredFile | undefined {
  if (unmade.length === 0) return undefined;
  const around = UndeclaredFiles.surveyAround(state, (name) => isBuildInfo(name) || isNamedLikeState(name));
  // A file system's clock may be a tick behind.
  const written = around.all.filter(({ index }) => around.stamps.settlesAt(index) > startedAt);
  return written.find((file) => !around.isOtherRecipes(file) && !state.files.isTracked(file.path));
}

export function stateFileOf(evidence: Evidence, state: CurrentState): string | undefined {
  return (
    undeclaredSuspect(evidence, state)?.name ??
    declaredSuspect(evidence, state) ??
    suspectElsewhere(evidence, state)?.name
  );
}

/** An undeclared object file that the run did not compile again, and may have linked though it is out of date. */
export function reusedObjectOf(
  { before, after, written, changes }: Evidence,
  { record }: CurrentState,
): string | undefined {
  const rewritten = new Set(written.map(({ name }) => name));
  const own = [...rewritten, ...(record?.undeclared ?? [])];
  // Objects that were built by hand count until jr has seen which files the recipe itself writes.
  const mayLink =
    own.some((name) => isObjectFile(name)) || changes.before.files.some(({ writers }) => writers.length === 0);
  const isReused = (file: UndeclaredFile): boolean =>
    isObjectFile(file.name) &&
    !rewritten.has(file.name) &&
    after.get(file.name) !== undefined &&
    before.mayBeState(file);
  return mayLink ? before.all.find(isReused)?.name : undefined;
}

/** The record's new list of the undeclared files that the recipe writes. */
export function undeclaredOnRecord(changes: UndeclaredChanges, { record }: CurrentState): string[] {
  const { after, written } = changes;
  const names = [
    ...writtenBuildInfo(changes).map(({ name }) => name),
    ...written.slice(0, MOST_NAMES_RECORDED).flatMap((file) => (after.mayBeState(file) ? file.name : [])),
    ...(record?.undeclared ?? []).filter((name) => after.get(name)),
  ];
  return [...new Set(names)].slice(0, MOST_NAMES_RECORDED);
}
