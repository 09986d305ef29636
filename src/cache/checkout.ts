// The paths that differ from one checkout of a project to the next.
import { existsSync } from 'node:fs';
import { slashed } from '../fileset/paths.js';
import { ancestors, parentOf } from '../system/files/paths.js';
import type { CacheContext } from './context.js';

/** The top of the git checkout that holds the justfile, or else the justfile's own directory. */
export function checkoutOf(justfile: string): string {
  const home = parentOf(justfile)!;
  return [...ancestors(home)].find((directory) => existsSync(`${directory}/.git`)) ?? home;
}

/** The directories that move with a checkout, innermost first. */
export function checkoutPaths({ root, justfile }: CacheContext): string[] {
  const paths = new Set([root, parentOf(justfile)!, checkoutOf(justfile)]);
  return [...paths].filter((path) => parentOf(path) !== undefined);
}

/** Matches the path where it is neither the start of a longer name nor the end of a longer path. `-I` may come first. */
function mentionsOf(path: string): RegExp {
  const spelling = path.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll('/', '[\\\\/]');
  return new RegExp(`(?<=^|[^\\w.-]|(?:^|[\\s'"])-\\w+)${spelling}(?![\\w.-])`, 'g');
}

/** Writes `value` as JSON, with a mark for each mention of the checkout, such as `justfile_directory()` leaves. */
export function withoutCheckout(value: unknown, context: CacheContext): string {
  const paths = checkoutPaths(context).map(slashed);
  return JSON.stringify(value, (_, member: unknown) => {
    if (typeof member !== 'string') return member;
    let text = member;
    for (const [index, path] of paths.entries())
      if (slashed(text).includes(path)) text = text.replace(mentionsOf(path), `\0${index}`);
    return text;
  });
}
