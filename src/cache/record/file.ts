// A record is JSON in two lines. The first has all that an unchanged run needs, so the second is read only on demand.
import { closeSync, existsSync, openSync, readFileSync, readSync } from 'node:fs';
import { writeAtomically } from '../../system/files/files.js';
import { orUndefined } from '../../system/os-error.js';

const SECOND_LINE = '\n,"inputFiles":';
const ENDING = '"}}';
const START = Buffer.allocUnsafe(64 * 1024);

/** A checkout tends to have all its records or none. Asking first costs a little, and failing to open costs much more. */
let wasLastThere = true;

function readStart(path: string): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    return START.subarray(0, readSync(descriptor, START));
  } finally {
    closeSync(descriptor);
  }
}

export class RecordFile {
  private secondLine: Buffer | undefined;

  private constructor(
    readonly path: string,
    /** The first line, completed to valid JSON. A record that is not in two lines has its whole text here. */
    readonly firstLine: string,
  ) {}

  /** Returns undefined if there is no record at the path. */
  static read(path: string): RecordFile | undefined {
    if (!wasLastThere && !existsSync(path)) return undefined;
    const file = RecordFile.readIfThere(path);
    wasLastThere = file !== undefined;
    return file;
  }

  private static readIfThere(path: string): RecordFile | undefined {
    return orUndefined(() => {
      const start = readStart(path);
      const isPart = start.length === START.length && start.includes(SECOND_LINE);
      const bytes = start.length < START.length || isPart ? start : readFileSync(path);
      const end = bytes.indexOf(SECOND_LINE);
      const isSplit = isPart || (end > 0 && bytes.toString('latin1', bytes.length - ENDING.length) === ENDING);
      return new RecordFile(path, isSplit ? `${bytes.toString('utf8', 0, end)}}` : bytes.toString());
    });
  }

  /** A damaged record has no fields. */
  fields(): Record<string, unknown> {
    return Object(orUndefined(() => JSON.parse(this.firstLine)));
  }

  /** Returns the JSON of `inputFiles`, or undefined if the record has been replaced since it was first read. */
  inputFiles(): Buffer | undefined {
    return (this.secondLine ??= orUndefined(() => {
      const bytes = readFileSync(this.path);
      const end = bytes.indexOf(SECOND_LINE);
      const isSame = end > 0 && `${bytes.toString('utf8', 0, end)}}` === this.firstLine;
      return isSame ? bytes.subarray(end + SECOND_LINE.length, -1) : undefined;
    }));
  }
}

export function writeRecordFile(path: string, fields: object, inputFiles: Buffer): void {
  const pieces = [Buffer.from(JSON.stringify(fields).slice(0, -1) + SECOND_LINE), inputFiles, Buffer.from('}')];
  writeAtomically(path, Buffer.concat(pieces));
}
