import { readlinkSync, realpathSync, type Stats, statSync } from 'node:fs';
import { nativePath, slashed } from '../fileset/paths.js';
import { orUndefined } from '../system/os-error.js';
import type { Filter } from './filters.js';

/** What a path leads to. */
export interface LinkTarget {
  /** Undefined if the path is no link. */
  readonly link: string | undefined;
  /** Undefined if the link dangles, loops or is not to be followed. */
  readonly target: { readonly real: string; readonly stats: Stats } | undefined;
}

/** Links between packages can lead to one directory in more ways than could ever be walked. */
const MOST_LINKS_TO_ONE_DIRECTORY = 4;

export function linkTargetOf(path: string, filter: Filter): LinkTarget {
  const link = orUndefined(() => readlinkSync(nativePath(path)));
  const real = orUndefined(() => slashed(realpathSync.native(nativePath(path))));
  if (real === undefined || (link !== undefined && !filter.follows(real))) return { link, target: undefined };
  return { link, target: orUndefined(() => ({ real, stats: statSync(nativePath(path)) })) };
}

/** Differs once the directory has been replaced, or its permissions have changed. */
export function identityOf(real: string, { dev, ino, birthtimeMs, mode }: Stats): string {
  return `${dev} ${ino} ${birthtimeMs} ${mode} ${real}`;
}

/** How many of the links that are followed lead to each directory. */
export class LinkCounts {
  private readonly counts = new Map<string, number>();

  hasRoomFor(real: string): boolean {
    return (this.counts.get(real) ?? 0) < MOST_LINKS_TO_ONE_DIRECTORY;
  }

  add(real: string, step: 1 | -1): void {
    const count = (this.counts.get(real) ?? 0) + step;
    if (count === 0) this.counts.delete(real);
    else this.counts.set(real, count);
  }
}
