// The output of a `quiet` service.
import { orUndefined } from '../../system/os-error.js';
import { STDERR, STDOUT, type Stream, writeTo } from '../../system/output.js';
import type { Consumer } from '../../system/process/command.js';
import type { Channel } from './channel.js';
import { Spool } from './spool.js';
import { ownLine } from './text.js';

/** Holds the output back, and passes it on to the usual channel only if the service fails. */
export class QuietChannel implements Channel {
  readonly stdout: Consumer = (chunk) => this.hold(STDOUT, chunk);
  readonly stderr: Consumer = (chunk) => this.hold(STDERR, chunk);
  private output: Spool | undefined = new Spool();

  constructor(
    private readonly usual: Channel,
    private readonly hasFailed: () => boolean,
  ) {}

  log(line: string): void {
    this.hold(STDERR, ownLine(line));
  }

  warn(line: string): void {
    this.usual.warn(line);
  }

  close(error?: unknown): void {
    const { output, usual } = this;
    this.output = undefined;
    try {
      if (this.hasFailed())
        output?.replay((stream, chunk) => writeTo(stream === STDOUT ? usual.stdout : usual.stderr, stream, chunk));
    } finally {
      output?.discard();
      usual.close(error);
    }
  }

  /** If the disk is full, the spool keeps the chunk in memory. */
  private hold(stream: Stream, chunk: Buffer): boolean {
    orUndefined(() => this.output?.add(stream, chunk));
    return true;
  }
}
