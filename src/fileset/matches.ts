// The files and directories that a pattern itself matches, without what lies in them.
import { statSync } from 'node:fs';
import { compareText } from '../diagnostics/text.js';
import { orUndefined } from '../system/os-error.js';
import { HOST } from '../system/platform.js';
import { entriesOf, type Entry, entryAt } from './entries.js';
import { isBookkeeping, lastName, nativePath } from './paths.js';
import { ANY_DEPTH, parsePattern, type Segment } from './pattern.js';
import { isNoInput } from './scratch.js';

export interface Match {
  readonly path: string;
  readonly isDirectory: boolean;
}

/** Says whether a path is passed over, along with all that lies below it. */
type LeftOutTest = (path: string, isDirectory: boolean) => boolean;

/** A link counts as what it leads to. Returns undefined for a link that leads nowhere. */
function matchAt(path: string, entry: Entry): Match | undefined {
  const target = entry.isSymbolicLink() ? orUndefined(() => statSync(nativePath(path))) : entry;
  return target && { path, isDirectory: target.isDirectory() };
}

function* matchesBelow(prefix: string, segments: readonly Segment[], isLeftOut: LeftOutTest): Generator<Match> {
  const [segment, ...rest] = segments as [Segment, ...Segment[]];
  if (typeof segment === 'string' && rest.length > 0)
    return yield* matchesBelow(`${prefix}${segment}/`, rest, isLeftOut);
  if (segment === ANY_DEPTH) yield* matchesBelow(prefix, rest, isLeftOut);
  // As in bash, `**` follows no link, so the walk cannot go in a circle.
  const accepts = (entry: Entry): boolean =>
    !isBookkeeping(entry.name) && (typeof segment === 'function' ? segment(entry.name) : entry.isDirectory());
  const entries = typeof segment === 'string' ? [entryAt(prefix, segment)] : entriesOf(prefix).filter(accepts);
  for (const entry of entries) {
    const match = entry && matchAt(prefix + entry.name, entry);
    if (!match || isLeftOut(match.path, entry.isDirectory())) continue;
    if (rest.length === 0) yield match;
    else if (match.isDirectory)
      yield* matchesBelow(`${match.path}/`, segment === ANY_DEPTH ? segments : rest, isLeftOut);
  }
}

/** The matches, sorted by path. A pattern with a final `/` matches only directories. */
export function matchesOf(text: string, directory: string, isLeftOut: LeftOutTest): Match[] {
  const wantsDirectories = text.endsWith('/');
  // In a set of files a final `**` is the same as `*`, since a directory stands for all that is in it.
  const glob = text.replace(/(?<=.)\/+$/, '').replace(/(?<=^|\/)\*\*$/, '**/*');
  const wantsScratch = isNoInput(lastName(glob));
  const found = new Map<string, Match>();
  for (const { segments } of parsePattern(glob, directory, HOST).routes) {
    for (const match of matchesBelow('', segments, isLeftOut))
      if (match.isDirectory || (!wantsDirectories && (wantsScratch || !isNoInput(lastName(match.path)))))
        found.set(match.path, match);
  }
  return [...found.values()].sort((a, b) => compareText(a.path, b.path));
}
