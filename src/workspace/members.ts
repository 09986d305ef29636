// Finds the packages of a workspace on the disk, and reads their manifests.
import { realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { FileSet } from '../fileset/file-set.js';
import { slashed } from '../fileset/paths.js';
import { escapeWildcards } from '../fileset/pattern.js';
import { pathFrom } from '../system/files/relative.js';
import { orUndefined } from '../system/os-error.js';
import { remembered } from '../system/remembered.js';
import { RULES } from './managers.js';
import { type Fields, type Manifests, workspacesIn } from './manifest.js';
import { manifestPatterns, type PackageList } from './package-list.js';
import { MANIFEST } from './top.js';

export interface Package {
  readonly directory: string;
  /** The path of the manifest. */
  readonly file: string;
  readonly manifest: Fields;
}

export interface Members {
  /** The package at the top is first, even if it has no manifest. */
  readonly packages: readonly Package[];
  /** The patterns, starting at the top, that have led to the manifests. */
  readonly patterns: readonly string[];
}

export function realDirectory(directory: string): string {
  return orUndefined(() => realpathSync.native(directory)) ?? directory;
}

export function groupedByName(packages: readonly Package[]): Map<unknown, Package[]> {
  const byName = new Map<unknown, Package[]>();
  for (const each of packages) remembered(byName, each.manifest['name'], () => []).push(each);
  return byName;
}

/**
 * Keeps one path to each package that symbolic links lead to, and the real path if that is among them. Two paths to one
 * package have the same name, so only the packages that share a name cost a system call.
 */
function withoutRepeats(packages: readonly Package[]): Package[] {
  const top = packages[0]!.directory;
  const repeats = new Set<Package>();
  for (const namesakes of groupedByName(packages).values()) {
    if (namesakes.length === 1) continue;
    const kept = new Map<string, Package>();
    for (const each of namesakes) {
      const real = realDirectory(each.directory);
      if (!kept.has(real) || each.directory === resolve(top, pathFrom(realDirectory(top), real))) kept.set(real, each);
      repeats.add(each);
    }
    for (const each of kept.values()) repeats.delete(each);
  }
  return packages.filter((each) => !repeats.has(each));
}

function startingAbove(pattern: string, way: string): string {
  return way === '' ? pattern : pattern.replace(/^!?/, (sign) => `${sign}./${escapeWildcards(way)}/`);
}

export async function membersOf(root: PackageList, manifests: Manifests): Promise<Members> {
  const { nests, requiredFields } = RULES[root.manager];
  const topFile = join(root.directory, MANIFEST);
  const top = { directory: root.directory, file: topFile, manifest: (await manifests.read(topFile)) ?? {} };
  const byFile = new Map<string, Package>([[topFile, top]]);
  const patterns: string[] = [];
  // The lists go by real path, so that links cannot lead in a circle. A Map's iterator also visits what is added.
  const lists = new Map([[realDirectory(root.directory), root]]);
  for (const list of lists.values()) {
    const own = manifestPatterns(list);
    patterns.push(...own.map((pattern) => startingAbove(pattern, pathFrom(root.directory, list.directory))));
    for (const path of FileSet.of(own, slashed(list.directory)).files()) {
      const file = resolve(path);
      const manifest = (await manifests.read(file)) ?? {};
      if (byFile.has(file) || !requiredFields.every((field) => manifest[field])) continue;
      const directory = dirname(file);
      byFile.set(file, { directory, file, manifest });
      const globs = nests ? workspacesIn(manifest) : undefined;
      if (globs !== undefined) remembered(lists, realDirectory(directory), () => ({ ...root, directory, globs }));
    }
  }
  return { packages: withoutRepeats([...byFile.values()]), patterns };
}
