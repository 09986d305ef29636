import { relative, sep } from 'node:path';
import { HOST } from '../platform.js';
import { isPlain } from './paths.js';

/** The path from `directory` to a file, with forward slashes on every system. */
export function pathFrom(directory: string, file: string): string {
  // Node's function is slow, and a large workspace asks this for each package.
  if (directory !== '' && file[directory.length] === '/' && file.startsWith(directory) && isPlain(file, HOST))
    return file.slice(directory.length + 1);
  return relative(directory, file).replaceAll(sep, '/');
}
