import { Chalk } from 'chalk';
import { STDERR, STDOUT, type Stream, write } from '../../system/output.js';
import { type ColorChoice, isColored } from '../../system/style.js';
import type { ChannelOpener } from './channel.js';

const COLORS = [
  'cyan',
  'yellow',
  'green',
  'magenta',
  'blue',
  'red',
  'cyanBright',
  'yellowBright',
  'greenBright',
  'magentaBright',
  'blueBright',
  'redBright',
] as const;

/** An unfinished line is held back up to this length, and then passed on, so that memory stays flat. */
const LONGEST_HELD_LINE = 1024 * 1024;

/** For each stream, the writer that has left a line unfinished on it. */
const unfinished = new Map<Stream, PrefixedWriter>();

/** Works on Latin-1 strings, which hold any bytes unchanged. */
class PrefixedWriter {
  private held = '';
  private closed = false;

  constructor(
    private readonly stream: Stream,
    private readonly prefix: string,
  ) {}

  readonly take = (chunk: Buffer): boolean => {
    const text = chunk.toString('latin1');
    const end = text.lastIndexOf('\n') + 1;
    const ready = end === 0 ? '' : this.held + text.slice(0, end);
    this.held = end === 0 ? this.held + text : text.slice(end);
    // A background process may write after its recipe has ended, when nobody will come to flush.
    return this.emit(ready) && ((this.held.length <= LONGEST_HELD_LINE && !this.closed) || this.emit(this.release()));
  };

  /** Ends the line that has been started, if there is one. */
  flush(): void {
    if (this.held !== '' || unfinished.get(this.stream) === this) this.emit(`${this.release()}\n`);
  }

  close(): void {
    this.flush();
    this.closed = true;
  }

  private release(): string {
    const { held } = this;
    this.held = '';
    return held;
  }

  private emit(text: string): boolean {
    if (text === '') return true;
    const { stream, prefix } = this;
    const owner = unfinished.get(stream);
    const lead = owner === this ? '' : owner ? `\n${prefix}` : prefix;
    if (text.endsWith('\n')) unfinished.delete(stream);
    else unfinished.set(stream, this);
    return write(stream, Buffer.from(lead + text.slice(0, -1).replaceAll('\n', `\n${prefix}`) + text.at(-1), 'latin1'));
  }
}

/** Channels that start each line with `[recipe]`, in a colour that the recipe keeps. */
export function prefixedChannels(color: ColorChoice): ChannelOpener {
  const colors = new Map<string, (typeof COLORS)[number]>();
  return ({ path }) => {
    const writer = (stream: Stream): PrefixedWriter =>
      new PrefixedWriter(
        stream,
        `${new Chalk({ level: isColored(color, stream) ? 1 : 0 })[colors.get(path)!](`[${path}]`)} `,
      );
    if (!colors.has(path)) colors.set(path, COLORS[colors.size % COLORS.length]!);
    const [out, err] = [writer(STDOUT), writer(STDERR)];
    return {
      stdout: out.take,
      stderr: err.take,
      log(line: string): void {
        err.flush();
        err.take(Buffer.from(`${line}\n`));
      },
      warn(line: string): void {
        this.log(line);
      },
      close(): void {
        out.close();
        err.close();
      },
    };
  };
}
