import { relative, sep } from 'node:path';

/** The path from `directory` to a file, with forward slashes on every system. */
export function pathFrom(directory: string, file: string): string {
  return relative(directory, file).replaceAll(sep, '/');
}
