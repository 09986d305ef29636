// Turns a list of files into a few patterns that match them, and no file that has nothing to do with them.
import { posix } from 'node:path';
import { isWithin, parentPath } from '../fileset/paths.js';
import { literalPattern } from '../fileset/pattern.js';

export interface Proposal {
  readonly pattern: string;
  /** The names of the files that it is for. */
  readonly names: string[];
}

export interface ProposalScope {
  /** The directory that patterns are relative to. */
  readonly directory: string;
  /** The project's files that no pattern may take in. */
  readonly others: readonly string[];
  nameOf(path: string): string;
  /** Whether the path is made from a value of `jr:each`. A pattern for such a file has to be made from the value too. */
  belongsToValue(path: string): boolean;
}

/** The directories above `path`, outermost first, short of any that holds the recipe's own. */
function directoriesAbove(path: string, directory: string): string[] {
  const above: string[] = [];
  for (let at = parentPath(path); at !== '/' && !isWithin(directory, at); at = parentPath(at)) above.unshift(at);
  return above;
}

/** What a pattern could be, widest first. Each is a directory, and what follows it in the pattern. */
function shapesOf(path: string, directory: string): (readonly [directory: string, glob: string])[] {
  const above = directoriesAbove(path, directory);
  const extension = posix.extname(path);
  if (!/^\.\w+$/.test(extension)) return above.map((each) => [each, '']);
  return [
    ...above.flatMap((each) => [[each, ''] as const, [each, `**/*${extension}`] as const]),
    [parentPath(path), `*${extension}`],
  ];
}

export function proposalsFor(paths: readonly string[], scope: ProposalScope): Proposal[] {
  const { directory, others, nameOf, belongsToValue } = scope;
  const idsOf = (path: string): string[] => shapesOf(path, directory).map((shape) => shape.join('\0'));
  const tooWide = new Set(others.flatMap(idsOf));
  const counts = new Map<string, number>();
  for (const id of paths.flatMap(idsOf)) counts.set(id, (counts.get(id) ?? 0) + 1);

  const proposals = new Map<string, Proposal>();
  for (const path of paths.toSorted()) {
    // One file is too little to go by for a glob.
    const shapes = shapesOf(path, directory).filter(([place]) => !belongsToValue(path) || belongsToValue(place));
    const shape = shapes.find(
      (each) => !tooWide.has(each.join('\0')) && (each[1] === '' || counts.get(each.join('\0'))! > 1),
    );
    const [place, glob] = shape ?? [path, ''];
    const pattern = [place === directory ? '' : literalPattern(nameOf(place)), glob].filter(Boolean).join('/');
    if (!proposals.has(pattern)) proposals.set(pattern, { pattern, names: [] });
    proposals.get(pattern)!.names.push(nameOf(path));
  }
  return [...proposals.values()];
}
