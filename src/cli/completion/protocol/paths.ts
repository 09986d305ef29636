// The shells of just's protocol do not look for files themselves, so the answer has to name them.
import { readdirSync, statSync } from 'node:fs';
import { compareText } from '../../../diagnostics/text.js';
import { userDirectory } from '../../../system/files/directories.js';
import { orUndefined } from '../../../system/os-error.js';
import { HOST } from '../../../system/platform.js';
import type { Candidate } from '../names.js';

export type PathKind = 'any' | 'file' | 'directory';

const DIRECTORY_PART = HOST === 'windows' ? /^.*[\\/]/s : /^.*\//s;

export function expandHome(path: string): string {
  return path.replace(/^~(?=\/)/, () => userDirectory('home') ?? '~');
}

/** The paths that start with `current`. A directory ends in `/`, and is offered on the way to a file too. */
export function pathsStartingWith(current: string, kind: PathKind): Candidate[] {
  const typedDirectory =
    current === '.' || current === '..' ? `${current}/` : (DIRECTORY_PART.exec(current)?.[0] ?? '');
  const start = current.slice(typedDirectory.length);
  const directory = expandHome(typedDirectory) || './';
  const names = (orUndefined(() => readdirSync(directory)) ?? []).filter((name) => name.startsWith(start));
  const paths = names.sort(compareText).map((name) => {
    const isDirectory = orUndefined(() => statSync(directory + name).isDirectory()) ?? false;
    return { word: typedDirectory + name + (isDirectory ? '/' : ''), isDirectory, isHidden: name.startsWith('.') };
  });

  const directories = paths.filter(({ isDirectory }) => isDirectory);
  const files = paths.filter(({ isDirectory }) => !isDirectory);
  const wanted = { any: paths, file: [...files, ...directories], directory: directories }[kind];
  const here = current === '' && kind !== 'file' ? [{ word: '.' }] : [];
  return [...here, ...wanted.map(({ word, isHidden }) => ({ word, isHidden }))];
}
