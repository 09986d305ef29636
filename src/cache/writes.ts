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
  private readonly ended: Writer[] = [];
  private readonly active = new Set<Writer>();

  /** Counts the writes that have ended. */
  get clock(): number {
    return this.ended.length;
  }

  get isEmpty(): boolean {
    return this.ended.length + this.active.size === 0;
  }

  async during<T>(writer: Writer, work: () => Promise<T>): Promise<T> {
    this.active.add(writer);
    try {
      return await work();
    } finally {
      this.active.delete(writer);
      this.ended.push(writer);
    }
  }

  /** The recipes that had not finished writing when the counter stood at `clock`. */
  since(clock: number): Writer[] {
    return [...this.ended.slice(clock), ...this.active];
  }
}
