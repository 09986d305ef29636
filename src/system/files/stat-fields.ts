// Gets what jr needs of many files from Node's own binding. Much of the time of `statSync` goes into a `Stats` object
// with four dates. The binding is not public, so it is only used on a Node whose own source shows the same call, and
// only if it gives the same answer for a sample.
import { lstatSync, type Stats, statSync } from 'node:fs';
import { orUndefined } from '../os-error.js';
import { HOST } from '../platform.js';

const FIELDS = ['dev', 'mode', 'ino', 'size', 'atimeMs', 'mtimeMs', 'ctimeMs', 'birthtimeMs'] as const;
export type StatFields = Pick<Stats, (typeof FIELDS)[number] | 'isFile'>;

type Call = 'stat' | 'lstat';
type Stat = (path: string) => StatFields | undefined;
type Binding = (
  name: 'fs',
) => Record<Call, (path: string, isBig: false, request: undefined, throws: boolean) => Float64Array | undefined>;

const PUBLIC = { stat: statSync, lstat: lstatSync };
const NO_THROW = { throwIfNoEntry: false } as const;
const KNOWN_CALL =
  /binding\.l?stat\(\s*[\w.]+\(path\),\s*options\.bigint,\s*undefined,\s*options\.throwIfNoEntry,?\s*\)/;
const [TYPE_BITS, REGULAR_FILE] = [0o170000, 0o100000];

function isFile(this: StatFields): boolean {
  return (this.mode & TYPE_BITS) === REGULAR_FILE;
}

function fieldsOf(numbers: Float64Array): StatFields {
  return {
    dev: numbers[0]!,
    mode: numbers[1]!,
    ino: numbers[7]!,
    size: numbers[8]!,
    atimeMs: numbers[10]! * 1e3 + numbers[11]! / 1e6,
    mtimeMs: numbers[12]! * 1e3 + numbers[13]! / 1e6,
    ctimeMs: numbers[14]! * 1e3 + numbers[15]! / 1e6,
    birthtimeMs: numbers[16]! * 1e3 + numbers[17]! / 1e6,
    isFile,
  };
}

function findDirect(call: Call): Stat | undefined {
  const { binding } = process as unknown as { binding?: Binding };
  // Under `--pending-deprecation` the binding is wrapped in a function that prints a warning.
  if (HOST === 'windows' || binding?.name !== 'binding' || !KNOWN_CALL.test(String(PUBLIC[call]))) return undefined;
  const files = binding('fs');
  const direct: Stat = (path) => {
    const numbers = files[call](path, false, undefined, call === 'stat');
    return numbers && fieldsOf(numbers);
  };
  const [sample, expected] = [direct(process.execPath)!, PUBLIC[call](process.execPath)];
  return FIELDS.every((field) => sample[field] === expected[field]) ? direct : undefined;
}

const directCalls: Partial<Record<Call, Stat | false>> = {};

/**
 * For a missing file, `stat` throws and `lstat` returns undefined. Files that are followed are seldom missing, and
 * options for `statSync` would cost time.
 */
export function statFields(call: Call, path: string | Buffer): StatFields | undefined {
  const direct = (directCalls[call] ??= orUndefined(() => findDirect(call)) ?? false);
  // The binding would end a path at a NUL, which the public functions refuse.
  if (direct && typeof path === 'string' && !path.includes('\0')) return direct(path);
  return call === 'stat' ? statSync(path) : lstatSync(path, NO_THROW);
}
