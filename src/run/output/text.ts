// Output is handled as Latin-1 strings, which hold any bytes unchanged.
import { hideSecrets } from '../../system/secrets.js';

/** An unfinished line is held back up to this length, and then passed on, so that memory stays flat. */
export const LONGEST_HELD_LINE = 1024 * 1024;

const LONGEST_SEQUENCE = 64;
/** The start of an escape sequence, or of a UTF-8 character. */
const INCOMPLETE_END = /(?:\x1b(?:\[[0-?]*)?|[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/;

export function textOf(bytes: Buffer): string {
  return bytes.toString('latin1');
}

export function bytesOf(text: string): Buffer {
  return Buffer.from(text, 'latin1');
}

/** A line that jr itself adds to a recipe's output. */
export function ownLine(line: string): Buffer {
  return Buffer.from(`${hideSecrets(line)}\n`);
}

/** How much of the text can be written without cutting a character or an escape sequence in two. */
export function completeLength(text: string): number {
  return text.length - (INCOMPLETE_END.exec(text.slice(-LONGEST_SEQUENCE))?.[0].length ?? 0);
}
