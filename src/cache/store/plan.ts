// Works out what restoring an archive would change, so that jr can refuse before any file has been touched.
import { lstatSync, readdirSync, type Stats } from 'node:fs';
import { childPath, decodeName, isWithin, nativePath, parentPath } from '../../fileset/paths.js';
import type { Member } from './member.js';
import { nameOf, pathOf, shown } from './names.js';
import type { Outputs, RestoreTarget } from './outputs.js';
import { BadArchive } from './seal.js';

export interface RestorePlan {
  /** The archive's members by path. */
  readonly members: ReadonlyMap<string, Member>;
  /** The outputs that are there now. */
  readonly existing: ReadonlyMap<string, Stats>;
  /** The existing outputs that stand where a member has to go. */
  readonly displaced: ReadonlySet<string>;
  /** Every directory that the members need, each after its parent. */
  readonly directories: readonly string[];
}

/** A plan that has been found to touch only the recipe's own files. Its members are those that have to be written. */
export interface Steps extends RestorePlan {
  /** The paths to remove. A directory among them stays if it is still needed, or is not empty. */
  readonly removals: ReadonlySet<string>;
}

/** A file that a restore may not touch. */
export interface Obstacle {
  readonly obstacle: string;
  readonly reason: string;
}

function statsAt(path: string): Stats | undefined {
  return lstatSync(nativePath(path), { throwIfNoEntry: false });
}

function membersByPath(members: readonly Member[], outputs: Outputs): Map<string, Member> {
  const byPath = new Map<string, Member>();
  for (const member of members) {
    const path = pathOf(member.name, outputs.directory);
    if (path === undefined || !outputs.declares(path))
      throw new BadArchive(`names ${shown(member.name)}, which is outside the declared outputs`);
    if (outputs.isInput(path)) throw new BadArchive(`names ${shown(member.name)}, which is an input`);
    if (byPath.has(path)) throw new BadArchive(`names ${shown(member.name)} twice`);
    if (member.type !== 'directory' && isWithin(outputs.directory, path))
      throw new BadArchive(`replaces the directory ${shown(member.name)}`);
    byPath.set(path, member);
  }
  return byPath;
}

/** Adds the directories that lead to `path`. The directories above the recipe's own directory are left out. */
function addParents(parents: Set<string>, path: string, outputs: Outputs): void {
  for (let parent = parentPath(path); !parents.has(parent); parent = parentPath(parent)) {
    if (isWithin(outputs.directory, parent) || parent === '/') return;
    parents.add(parent);
  }
}

function neededDirectories(members: ReadonlyMap<string, Member>, outputs: Outputs): string[] {
  const directories = new Set<string>();
  for (const [path, { type }] of members) {
    addParents(directories, path, outputs);
    if (type === 'directory' && !isWithin(outputs.directory, path)) directories.add(path);
  }
  for (const directory of directories) {
    const member = members.get(directory);
    if (member && member.type !== 'directory')
      throw new BadArchive(`writes through the ${member.type === 'file' ? 'file' : 'link'} ${shown(member.name)}`);
  }
  return [...directories].sort();
}

function inTheWay(path: string, stats: Stats, outputs: Outputs): Error {
  const name = shown(nameOf(path, outputs.directory));
  if (outputs.isInput(path)) return new Error(`the input ${name} is in the way`);
  if (stats.isSymbolicLink()) return new Error(`${name} is a link, and not a declared output`);
  return new Error(`${name} is in the way, and is not a declared output`);
}

function existingOutputs(outputs: Outputs): Map<string, Stats> {
  const existing = new Map<string, Stats>();
  const parents = new Set<string>();
  for (const path of outputs.list()) {
    if (outputs.isInput(path) || isWithin(outputs.directory, path)) continue;
    existing.set(path, lstatSync(nativePath(path)));
    addParents(parents, path, outputs);
  }
  // A file behind a link really lies elsewhere, and is not removed.
  for (const parent of [...parents].sort()) {
    const stats = lstatSync(nativePath(parent));
    if (!stats.isSymbolicLink()) continue;
    if (!existing.has(parent)) throw inTheWay(parent, stats, outputs);
    for (const path of existing.keys()) if (path.startsWith(`${parent}/`)) existing.delete(path);
  }
  return existing;
}

/** Many file systems ignore letter case, and the difference between the two spellings of an accented letter. */
function folded(path: string): string {
  return path.normalize('NFC').toLowerCase();
}

/** Collects the existing outputs that have to make way. */
class Displaced {
  readonly paths = new Set<string>();
  private byFoldedPath: Map<string, string> | undefined;

  constructor(
    private readonly existing: ReadonlyMap<string, Stats>,
    private readonly outputs: Outputs,
  ) {}

  /** Throws unless everything at or below `path` is among the outputs. */
  add(path: string): void {
    const stats = this.existing.get(path) ?? statsAt(path);
    if (!stats) return;
    const listed = this.existing.has(path) ? path : this.otherNameOf(path, stats);
    if (listed === undefined) throw inTheWay(path, stats, this.outputs);
    this.paths.add(listed);
    if (stats.isDirectory())
      for (const name of readdirSync(nativePath(path), 'buffer')) this.add(childPath(listed, decodeName(name)));
  }

  /** On a file system that ignores letter case, `button.js` finds the file that is listed as `Button.js`. */
  private otherNameOf(path: string, { ino }: Stats): string | undefined {
    this.byFoldedPath ??= new Map(Array.from(this.existing.keys(), (each) => [folded(each), each]));
    const listed = this.byFoldedPath.get(folded(path));
    return listed !== undefined && this.existing.get(listed)!.ino === ino ? listed : undefined;
  }
}

export function planRestore(archived: readonly Member[], outputs: Outputs): RestorePlan {
  const members = membersByPath(archived, outputs);
  const directories = neededDirectories(members, outputs);
  const existing = existingOutputs(outputs);
  const displaced = new Displaced(existing, outputs);
  /** Directories that will be made afresh, so that nothing can be in the way in them. */
  const fresh = new Set<string>();
  for (const path of directories) {
    const stats = fresh.has(parentPath(path)) ? undefined : statsAt(path);
    if (stats?.isDirectory()) continue;
    if (stats) displaced.add(path);
    fresh.add(path);
  }
  for (const [path, { type }] of members) if (type !== 'directory' && !fresh.has(parentPath(path))) displaced.add(path);
  return { members, existing, directories, displaced: displaced.paths };
}

/**
 * Returns the steps, which leave the files in `right` alone, or else the reason why the plan must not be carried out.
 */
export function stepsOf(plan: RestorePlan, right: ReadonlySet<string>, destination: RestoreTarget): Steps | Obstacle {
  const removals = new Set<string>();
  for (const [path, stats] of plan.existing) {
    if (right.has(path)) continue;
    const standing = destination.standingOf(path, stats);
    const isDisplaced = plan.displaced.has(path);
    const mayBeReplaced = standing === 'replaceable' || standing === 'spare';
    const mayStay = standing === 'kept' || standing === 'spare' || stats.isDirectory();
    if (standing === 'removable' || (mayBeReplaced && isDisplaced)) removals.add(path);
    else if (isDisplaced || !mayStay) {
      const cause =
        standing === 'replaceable' ? 'was written by a run with other arguments' : 'is not as this recipe wrote it';
      return { obstacle: path, reason: `${shown(nameOf(path, destination.directory))} ${cause}` };
    }
  }
  const members = right.size === 0 ? plan.members : new Map([...plan.members].filter(([path]) => !right.has(path)));
  return { ...plan, members, removals };
}
