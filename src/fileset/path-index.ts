// Finds, among many things that each lie at some paths, those that lie near a given path.
import { remembered } from '../system/remembered.js';
import { parentPath } from './paths.js';

/** The path and the directories above it. On Windows the top is the drive, with or without its slash. */
function lineageOf(path: string): string[] {
  const paths = [path.replace(/(?<=.)\/$/, '')];
  while (paths.at(-1)!.lastIndexOf('/') > 0) paths.push(parentPath(paths.at(-1)!));
  return path === '/' ? paths : [...paths, '/'];
}

export class PathIndex<T> {
  private readonly at = new Map<string, T[]>();
  private readonly below = new Map<string, T[]>();

  add(item: T, paths: readonly string[]): void {
    for (const path of paths) {
      for (const [height, each] of lineageOf(path).entries()) {
        const items = remembered(height === 0 ? this.at : this.below, each, () => []);
        if (items.at(-1) !== item) items.push(item);
      }
    }
  }

  /** The items that have a path at, above or below one of `paths`. */
  near(paths: readonly string[]): Set<T> {
    const found = new Set<T>();
    for (const lineage of paths.map(lineageOf)) {
      for (const item of this.below.get(lineage[0]!) ?? []) found.add(item);
      for (const each of lineage) for (const item of this.at.get(each) ?? []) found.add(item);
    }
    return found;
  }
}
