// `jr:log`: what a recipe's commands print, kept to be printed again. docs/contributing/stored-formats.md has
// the format.
import { isTerminal, STDERR, STDOUT, type Stream, writeTo } from '../../system/output.js';
import type { Consumer, Destination } from '../../system/process/command.js';
import { RESET } from '../../system/style.js';
import type { Job, OutputTap } from '../execute/job.js';
import { withoutColors } from '../output/color-state.js';
import { frameHeader, HEADER_BYTES } from '../output/frame.js';
import { withoutQueries } from '../output/terminal-queries.js';
import { bytesOf, textOf } from '../output/text.js';

/** A log keeps this many bytes of the output's start, and as many of its end. */
const BYTES_KEPT = 512 * 1024;
/** The byte that starts a log says whether jr told the commands to use colour. */
const [PLAIN, FORCED_COLOR] = [0, 1];

interface Chunk {
  readonly stream: Stream;
  readonly bytes: Buffer;
}

/** A log may come from a server, so reading stops at a frame that makes no sense. */
function* chunksOf(log: Buffer): Generator<Chunk> {
  for (let at = 1; at + HEADER_BYTES <= log.length;) {
    const stream = log[at];
    if (stream !== STDOUT && stream !== STDERR) return;
    const end = at + HEADER_BYTES + log.readUInt32LE(at + 1);
    yield { stream, bytes: log.subarray(at + HEADER_BYTES, end) };
    at = end;
  }
}

/** Chunks of output, in order. A chunk's header counts towards the size, so that many small chunks are bounded too. */
class Chunks {
  readonly list: Chunk[] = [];
  size = 0;

  add(chunk: Chunk): void {
    this.list.push(chunk);
    this.size += HEADER_BYTES + chunk.bytes.length;
  }

  /** Drops the oldest bytes until the rest fit, and returns how many bytes were dropped. */
  shrinkTo(limit: number): number {
    let dropped = 0;
    let whole = 0;
    while (this.size > limit) {
      const { stream, bytes } = this.list[whole]!;
      const length = Math.min(bytes.length, this.size - limit);
      if (length < bytes.length) this.list[whole] = { stream, bytes: bytes.subarray(length) };
      else whole++;
      this.size -= length < bytes.length ? length : length + HEADER_BYTES;
      dropped += length;
    }
    this.list.splice(0, whole);
    return dropped;
  }
}

export class LogRecorder implements OutputTap {
  private readonly start = new Chunks();
  private readonly end = new Chunks();
  private leftOut = 0;

  constructor(private readonly job: Job) {}

  tap(stream: Stream, destination: Destination): Consumer {
    return (bytes) => {
      this.add(stream, Buffer.from(bytes));
      return writeTo(destination, stream, bytes);
    };
  }

  bytes(): Buffer {
    this.leftOut += this.end.shrinkTo(BYTES_KEPT);
    const isColorForced = this.job.forcesColor;
    const note = `${isColorForced ? RESET : ''}\n[${this.leftOut} bytes of output were not kept]\n`;
    const gap: Chunk[] = this.leftOut > 0 ? [{ stream: STDERR, bytes: Buffer.from(note) }] : [];
    const chunks = [...this.start.list, ...gap, ...this.end.list];
    const frames = chunks.flatMap(({ stream, bytes }) => [frameHeader(stream, bytes.length), bytes]);
    return Buffer.concat([Buffer.of(isColorForced ? FORCED_COLOR : PLAIN), ...frames]);
  }

  private add(stream: Stream, bytes: Buffer): void {
    const room = this.end.size === 0 ? Math.max(0, BYTES_KEPT - this.start.size - HEADER_BYTES) : 0;
    if (room > 0) this.start.add({ stream, bytes: bytes.subarray(0, room) });
    if (bytes.length > room) this.end.add({ stream, bytes: bytes.subarray(room) });
    if (this.end.size > 2 * BYTES_KEPT) this.leftOut += this.end.shrinkTo(BYTES_KEPT);
  }
}

/** The text of each chunk that belongs to the stream. Binary data that is not going to a terminal is left as it is. */
function textsToReplay(chunks: readonly Chunk[], stream: Stream): string[] {
  const texts = chunks.map((chunk) => (chunk.stream === stream ? textOf(chunk.bytes) : ''));
  return texts.some((text) => text.includes('\0')) && !isTerminal(stream) ? texts : withoutQueries(texts);
}

/**
 * Prints the log where the commands' output would have gone. If jr forced colours then and would not now, the colours
 * are dropped. So are the commands' questions to the terminal, whose answers nobody would read.
 */
export function replayLog(job: Job, log: Buffer): void {
  const { channel, config, recipe } = job;
  if (config.quiet && !recipe.isScript) return;
  const dropsColors = log[0] === FORCED_COLOR && !job.forcesColor;
  const chunks = [...chunksOf(log)];
  const texts = { [STDOUT]: textsToReplay(chunks, STDOUT), [STDERR]: textsToReplay(chunks, STDERR) };
  for (const [index, { stream }] of chunks.entries()) {
    const text = texts[stream][index]!;
    const shown = dropsColors ? withoutColors(text) : text;
    writeTo(stream === STDOUT ? channel.stdout : channel.stderr, stream, bytesOf(shown));
  }
}
