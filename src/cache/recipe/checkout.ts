// The paths that differ from one checkout of a project to the next.
import { isWithin, slashed } from '../../fileset/paths.js';
import { parentOf } from '../../system/files/paths.js';
import { checkoutOf } from '../../workspace/top.js';
import type { CacheContext } from './context.js';
import type { Identity } from './identity.js';

function pathsAround(directory: string, justfile: string): string[] {
  return [directory, parentOf(justfile)!, checkoutOf(justfile)];
}

/**
 * The directories whose paths change with the checkout, innermost first. The root justfile's directories count too, if
 * they lie outside the recipe's project.
 */
export function checkoutPaths(
  { directory, justfile, top }: Identity,
  context: Pick<CacheContext, 'root' | 'justfile'>,
): string[] {
  const own = [...pathsAround(directory, justfile), top];
  const isElsewhere = (path: string): boolean => !own.some((each) => isWithin(slashed(path), slashed(each)));
  const paths = new Set([...own, ...pathsAround(context.root, context.justfile).filter(isElsewhere)]);
  return [...paths].filter((path) => parentOf(path) !== undefined);
}

/**
 * Matches the path where it is neither the start of a longer name nor the end of a longer path. A flag such as `-I` may
 * stand directly before the path.
 */
function mentionsOf(path: string): RegExp {
  const spelling = path.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll('/', '[\\\\/]');
  return new RegExp(`(?<=^|[^\\w.-]|(?:^|[\\s'"])-\\w+)${spelling}(?![\\w.-])`, 'g');
}

/** Writes `value` as JSON, with a placeholder for each of the checkout's paths, as from `justfile_directory()`. */
export function withoutCheckout(value: unknown, checkout: readonly string[]): string {
  const paths = checkout.map(slashed);
  return JSON.stringify(value, (_, member: unknown) => {
    if (typeof member !== 'string') return member;
    let text = member;
    for (const [index, path] of paths.entries())
      if (slashed(text).includes(path)) text = text.replace(mentionsOf(path), `\0${index}`);
    return text;
  });
}
