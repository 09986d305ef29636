// What is remembered of a recipe with `jr:inputs`. docs/beyond-just.md describes the format.
import { writeAtomically } from '../system/files/files.js';
import { attempt } from '../system/os-error.js';
import { readEntry } from './directory.js';
import type { InputFiles } from '../fileset/input-files.js';

const FORMAT_VERSION = 1;

/** One successful run. Every field is a salted hash, so that no value can be read from it. */
export interface Run {
  readonly arguments: string;
  readonly variables: string;
  readonly body: string;
}

export interface RunRecord {
  readonly recipe: string;
  readonly salt: string;
  readonly files: InputFiles;
  /** The runs that saw exactly these files. */
  readonly runs: readonly Run[];
}

function isStrings(value: unknown, length: number): value is string[] {
  return Array.isArray(value) && value.length === length && value.every((member) => typeof member === 'string');
}

function isRun(value: unknown): value is Run {
  const run = value as Partial<Run> | null;
  return isStrings([run?.arguments, run?.variables, run?.body], 3);
}

/** Undefined if the record is missing, damaged, or in another format. */
export function readRecord(path: string): RunRecord | undefined {
  const { version, recipe, salt, files, runs } = readEntry(path) ?? {};
  if (
    version !== FORMAT_VERSION ||
    typeof salt !== 'string' ||
    !Array.isArray(files) ||
    !Array.isArray(runs) ||
    !runs.every(isRun)
  )
    return undefined;
  const known: InputFiles = new Map();
  for (const file of files) {
    if (!isStrings(file, 3)) return undefined;
    known.set(file[0]!, [file[1]!, file[2]!]);
  }
  return { recipe: recipe as string, salt, files: known, runs };
}

export function writeRecord(path: string, { recipe, salt, files, runs }: RunRecord): void {
  const text = JSON.stringify({
    version: FORMAT_VERSION,
    recipe,
    salt,
    runs,
    files: Array.from(files, ([name, file]) => [name, ...file]),
  });
  attempt(`write \`${path}\``, () => writeAtomically(path, text));
}
