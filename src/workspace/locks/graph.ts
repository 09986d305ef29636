// What a lock file says, in one form for all package managers.
import { DEPENDENCY_FIELDS, type Fields, fieldsOf } from '../manifest.js';

/** The directory of the package at the top. Every other directory is a path from there, with forward slashes. */
export const TOP = '.';

/** The name under which a dependency is imported, and the ID of its entry. There is no ID if the file lacks the entry. */
export type LockedDependency = readonly [name: string, id: string | undefined];

/** One package, whether it is installed or belongs to the workspace. */
export interface LockEntry {
  /** All that tells the package from any other, apart from its dependencies and the place where it is installed. */
  readonly content: string;
  readonly dependencies: readonly LockedDependency[];
}

export interface LockGraph {
  /** What counts for every package. */
  readonly settings: unknown;
  /** The entries by their IDs, which each format chooses in its own way. */
  readonly entries: ReadonlyMap<string, LockEntry>;
  /** The ID of each workspace package, by its directory. */
  readonly packages: ReadonlyMap<string, string>;
}

/** The name and the value of each line under the given fields. */
export function linesOf(fields: Fields, names: readonly string[] = DEPENDENCY_FIELDS): [string, unknown][] {
  return names.flatMap((name) => Object.entries(fieldsOf(fields[name])));
}

/** The fields of an object as a map, in which a package called `constructor` is like any other. */
export function tableOf(value: unknown): Map<string, Fields> {
  return new Map(Object.entries(fieldsOf(value)).map(([key, fields]) => [key, fieldsOf(fields)]));
}

export function fieldsWithout(fields: Fields, names: readonly string[]): [string, unknown][] {
  return Object.entries(fields).filter(([name]) => !names.includes(name));
}

export function hasOnly(fields: Fields, names: readonly string[]): boolean {
  return fieldsWithout(fields, names).length === 0;
}

/** The rest of a workspace package's manifest is no part of what is installed, so it counts only as a file. */
const MANIFEST_FIELDS = ['name', 'version', 'license', 'workspaces', 'peerDependencies', ...DEPENDENCY_FIELDS];

export function contentOfPackage(directory: string, fields: Fields): string {
  return JSON.stringify([directory, fieldsWithout(fields, MANIFEST_FIELDS)]);
}

/** The name in `name@range` or `@scope/name@range`. */
export function nameIn(descriptor: string): string {
  const end = descriptor.indexOf('@', 1);
  return end < 0 ? descriptor : descriptor.slice(0, end);
}
