import { fstatSync } from 'node:fs';
import { orUndefined } from '../../system/os-error.js';
import { isTerminal, lineEnders, STDERR, STDOUT, type Stream, targetOf, write } from '../../system/output.js';
import { bytesOf } from './text.js';

/** Whether standard output and error go to one terminal, pipe or file, and so share their lines. */
export function areStreamsJoined(): boolean {
  if (isTerminal(STDOUT) && isTerminal(STDERR)) return true;
  const [out, err] = ([STDOUT, STDERR] as const).map((stream) =>
    orUndefined(() => fstatSync(targetOf(stream), { bigint: true })),
  );
  return out !== undefined && out.ino !== 0n && out.ino === err?.ino && out.dev === err.dev;
}

/** Writes text that may stop within a line. */
export interface Line {
  /** Whether the next text continues a line that has been started. */
  readonly isOpen: boolean;
  write(text: string): boolean;
  end(): void;
  /**
   * Says that the line is a question, so the user's Enter may end the line without jr seeing it. Only a terminal's
   * lines have this method.
   */
  awaitAnswer?(): void;
}

/** An unfinished line, which jr ends before any other recipe writes to the same place. */
export class OpenLine implements Line {
  isOpen = false;
  /** The text that would end the line now. */
  ending = '\n';
  private readonly affected: readonly Stream[];

  constructor(
    private readonly stream: Stream,
    isJoined: boolean,
  ) {
    this.affected = isJoined ? [STDOUT, STDERR] : [stream];
  }

  write(text: string): boolean {
    return text === '' || this.put(text, !text.endsWith('\n'));
  }

  end(): void {
    if (this.isOpen) this.put(this.ending, false);
  }

  private put(text: string, staysOpen: boolean): boolean {
    if (this.isOpen) for (const stream of this.affected) lineEnders.delete(stream);
    const isRead = write(this.stream, bytesOf(text));
    this.isOpen = staysOpen;
    this.ending = '\n';
    if (this.isOpen) for (const stream of this.affected) lineEnders.set(stream, () => this.end());
    return isRead;
  }
}
