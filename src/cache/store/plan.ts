// Works out what restoring an archive would change, and refuses before anything has.
import { lstatSync, readdirSync, type Stats } from 'node:fs';
import { decodeName, isWithin, nativePath } from '../../fileset/paths.js';
import type { Member } from './member.js';
import { childPath, nameOf, parentPath, pathOf, shown } from './names.js';
import type { Outputs } from './outputs.js';
import { BadArchive } from './seal.js';

export interface Plan {
  /** The archive's members by path. */
  readonly members: ReadonlyMap<string, Member>;
  /** The outputs that are there now. They go, apart from directories that are still needed. */
  readonly existing: ReadonlyMap<string, Stats>;
  /** Every directory that the members need, each after its parent. */
  readonly directories: readonly string[];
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

/** Adds the directories that lead to `path`. Those that lead to the recipe's own are taken as they are. */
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
  // What lies behind a link is somewhere else, and is not removed.
  for (const parent of [...parents].sort()) {
    const stats = lstatSync(nativePath(parent));
    if (!stats.isSymbolicLink()) continue;
    if (!existing.has(parent)) throw inTheWay(parent, stats, outputs);
    for (const path of existing.keys()) if (path.startsWith(`${parent}/`)) existing.delete(path);
  }
  return existing;
}

/** Throws unless all that is at `path` may be removed. */
function checkRemovable(path: string, existing: ReadonlyMap<string, Stats>, outputs: Outputs): void {
  const stats = existing.get(path) ?? statsAt(path);
  if (stats && !existing.has(path)) throw inTheWay(path, stats, outputs);
  if (stats?.isDirectory())
    for (const name of readdirSync(nativePath(path), 'buffer'))
      checkRemovable(childPath(path, decodeName(name)), existing, outputs);
}

/** Why the plan must not be carried out, though nothing is at fault. */
export function objectionTo({ members, existing }: Plan, outputs: Outputs): string | undefined {
  for (const [path, stats] of existing) {
    const reason = stats.isDirectory() || members.has(path) ? undefined : outputs.reasonToKeep?.(path);
    if (reason) return `that would remove ${shown(nameOf(path, outputs.directory))}, which is ${reason}`;
  }
  return undefined;
}

export function planRestore(archived: readonly Member[], outputs: Outputs): Plan {
  const members = membersByPath(archived, outputs);
  const directories = neededDirectories(members, outputs);
  const existing = existingOutputs(outputs);
  for (const path of existing.keys()) if (outputs.keeps?.(path) && !members.has(path)) existing.delete(path);
  /** Directories that will be made afresh, so that nothing can be in the way in them. */
  const fresh = new Set<string>();
  for (const path of directories) {
    const stats = fresh.has(parentPath(path)) ? undefined : statsAt(path);
    if (stats?.isDirectory()) continue;
    if (stats && !existing.has(path)) throw inTheWay(path, stats, outputs);
    fresh.add(path);
  }
  for (const [path, { type }] of members)
    if (type !== 'directory' && !fresh.has(parentPath(path))) checkRemovable(path, existing, outputs);
  return { members, existing, directories };
}
