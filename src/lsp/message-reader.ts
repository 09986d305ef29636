// Reads the protocol's messages in bounded memory. The library's reader holds several copies of all that a header
// announces, and waits for ever if the header announces too much.
import type { Readable } from 'node:stream';
import { AbstractMessageReader, type DataCallback, Disposable } from 'vscode-languageserver';
import { KEPT_BYTES } from './size-limit.js';

/** This leaves room for a string of `KEPT_BYTES` escapes. */
const MOST_MESSAGE_BYTES = 7 * KEPT_BYTES;
const MOST_HEADER_BYTES = 1024;
const HEADER = /(?:content-type:.*\r\n)?content-length: *(\d+) *\r\n(?:.+\r\n)*\r\n/i;

const [QUOTE, BACKSLASH, LINE_FEED, LETTER_U, LETTER_C, OPEN_BRACE, CLOSE_BRACE] = Buffer.from('"\\\nuC{}');

/** The JSON of one message, in which each string is cut off after `KEPT_BYTES`. An escape counts as one byte. */
class Body {
  hasEnded = false;
  private readonly pieces: Buffer[] = [];
  private size = 0;
  private depth = 0;
  /** The length so far of the string that is open, or -1 outside a string. */
  private stringLength = -1;
  /** How many bytes of an escape are still to come, or -1 directly after its backslash. */
  private escapeLeft = 0;

  constructor(private announced: number) {}

  /** Returns how many bytes belong to the message. It ends with its JSON, even if the header has announced more. */
  read(chunk: Buffer): number {
    const end = Math.min(chunk.length, this.announced);
    let keptFrom = this.isCutting ? undefined : 0;
    let at = 0;
    for (; at < end && !this.hasEnded; at++) {
      const byte = chunk[at]!;
      // No JSON has a `C` outside a string, so this is the next header.
      if (this.stringLength < 0 && byte === LETTER_C) {
        this.hasEnded = true;
        break;
      }
      this.step(byte);
      if (this.isCutting === (keptFrom === undefined)) continue;
      if (keptFrom !== undefined) this.keep(chunk.subarray(keptFrom, at));
      keptFrom = keptFrom === undefined ? at : undefined;
    }
    if (keptFrom !== undefined) this.keep(chunk.subarray(keptFrom, at));
    this.announced -= at;
    this.hasEnded ||= this.announced === 0;
    return at;
  }

  text(): string {
    if (this.size > MOST_MESSAGE_BYTES)
      throw new Error(`it is larger than the limit of ${MOST_MESSAGE_BYTES / 1024 / 1024} MiB`);
    return Buffer.concat(this.pieces).toString();
  }

  private get isCutting(): boolean {
    return this.stringLength > KEPT_BYTES;
  }

  private step(byte: number): void {
    if (this.stringLength < 0) {
      if (byte === QUOTE) this.stringLength = 0;
      else if (byte === OPEN_BRACE) this.depth++;
      else if (byte === CLOSE_BRACE) this.hasEnded = --this.depth === 0;
    } else if (this.escapeLeft < 0) this.escapeLeft = byte === LETTER_U ? 4 : 0;
    else if (this.escapeLeft > 0) this.escapeLeft--;
    else if (byte === QUOTE) this.stringLength = -1;
    else if (byte === LINE_FEED) this.hasEnded = true;
    else {
      this.stringLength++;
      if (byte === BACKSLASH) this.escapeLeft = -1;
    }
  }

  private keep(piece: Buffer): void {
    this.size += piece.length;
    if (this.size <= MOST_MESSAGE_BYTES) this.pieces.push(piece);
  }
}

/** The reader never reports the end of its input, because the library would then drop the work that it still has. */
export class BoundedReader extends AbstractMessageReader {
  private header = '';
  private hasSkipped = false;
  private body: Body | undefined;

  constructor(private readonly input: Readable) {
    super();
  }

  listen(callback: DataCallback): Disposable {
    const onData = (chunk: Buffer): void => {
      for (let at = 0; at < chunk.length;) {
        at += this.body ? this.body.read(chunk.subarray(at)) : this.readHeader(chunk.subarray(at));
        if (this.body?.hasEnded) this.deliver(this.body, callback);
      }
    };
    this.input.on('data', onData).on('error', (error) => this.fireError(error));
    return Disposable.create(() => this.input.off('data', onData));
  }

  /** Returns how many bytes it has used. After damage, reading goes on at the next header. */
  private readHeader(chunk: Buffer): number {
    const before = this.header.length;
    const text = this.header + chunk.toString('latin1', 0, MOST_HEADER_BYTES);
    const match = HEADER.exec(text);
    const skipped = text.slice(0, match ? match.index : -MOST_HEADER_BYTES);
    if (skipped.trim() !== '' && !this.hasSkipped) this.fireError(new Error('it has no valid `Content-Length`'));
    this.hasSkipped = !match && (this.hasSkipped || skipped.trim() !== '');
    this.header = match ? '' : text.slice(-MOST_HEADER_BYTES);
    if (match) this.body = new Body(Number(match[1]));
    return (match ? match.index + match[0].length : text.length) - before;
  }

  private deliver(body: Body, callback: DataCallback): void {
    this.body = undefined;
    try {
      callback(JSON.parse(body.text()));
    } catch (error) {
      this.fireError(error);
    }
  }
}
