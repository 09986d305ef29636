import { StringDecoder } from 'node:string_decoder';
import { stripVTControlCharacters } from 'node:util';
import type { Regex } from '../../../system/regex.js';

/** Only this much of the end of an unfinished line is kept, so that memory stays flat. */
const LONGEST_LINE = 64 * 1024;

/** Looks for a line in one stream, whatever its colours and however it is cut into chunks. */
export class LineFinder {
  private readonly decoder = new StringDecoder();
  private unfinished = '';

  constructor(private readonly regex: Regex) {}

  /** Takes the next chunk, and says whether a line matches. */
  findsIn(chunk: Buffer): boolean {
    const lines = (this.unfinished + this.decoder.write(chunk)).split(/\r\n?|\n/);
    this.unfinished = lines.pop()!.slice(-LONGEST_LINE);
    if (lines.some((line) => this.regex.isMatch(stripVTControlCharacters(line)))) return true;
    // A prompt may never get its line end. A line end is added here, so that `$` does not match in an unfinished line.
    return this.unfinished !== '' && this.regex.isMatch(`${stripVTControlCharacters(this.unfinished)}\n`);
  }
}
