import type { FileSet } from '../fileset/file-set.js';

export interface Writer {
  /** The recipe, with its modules. */
  readonly name: string;
  readonly outputs: FileSet | undefined;
  /** False if the recipe can be trusted to write only its outputs. */
  readonly mayWriteAnywhere: boolean;
}

/** Which recipes of a run have been writing, and when. */
export class Writes {
  /** Counts the writes that have ended. */
  clock = 0;
  private readonly writes: { readonly writer: Writer; endedAt: number }[] = [];

  async during<T>(writer: Writer, work: () => Promise<T>): Promise<T> {
    const write = { writer, endedAt: Infinity };
    this.writes.push(write);
    try {
      return await work();
    } finally {
      write.endedAt = ++this.clock;
    }
  }

  /** The recipes that had not finished writing when the counter stood at `clock`. */
  since(clock: number): Writer[] {
    return this.writes.filter(({ endedAt }) => endedAt > clock).map(({ writer }) => writer);
  }
}
