// Which recipes of a run have been writing, and when.
import type { FileSet } from '../../fileset/file-set.js';

export interface Writer {
  /** The recipe's name with its modules. */
  readonly name: string;
  readonly outputs: FileSet | undefined;
  /** This is false if the recipe can be trusted to write only its outputs. */
  readonly mayWriteAnywhere: boolean;
  /** Returns the directory in which the recipe's commands ran, or undefined if none was started. */
  directory(): string | undefined;
  /** Whether the recipe is cached, and has outputs or is restored. */
  readonly isBuild?: boolean;
  /** Whether jr itself writes the outputs, and so is sure that nothing else is written. */
  readonly isRestore?: boolean;
  /** Returns the text of a recipe that does not say what it writes. */
  readonly text?: (() => string) | undefined;
}

export class Writes {
  /** Counts the times that jr has found a dependency's files changed. */
  changesSeen = 0;
  private readonly ended: Writer[] = [];
  private readonly active = new Set<Writer>();
  /** The write counter after the last recipe that may write anywhere. */
  private lastWriteAnywhere = 0;
  private writingAnywhere = 0;

  /** The write counter: the number of writers that have ended. */
  get clock(): number {
    return this.ended.length;
  }

  async during<T>(writer: Writer, work: () => Promise<T>): Promise<T> {
    if (writer.mayWriteAnywhere) this.writingAnywhere++;
    this.active.add(writer);
    try {
      return await work();
    } finally {
      this.active.delete(writer);
      this.ended.push(writer);
      if (writer.mayWriteAnywhere) {
        this.writingAnywhere--;
        this.lastWriteAnywhere = this.clock;
      }
    }
  }

  /** Whether a recipe that may write anywhere has been running since the write counter stood at `clock`. */
  mayBeAnywhereSince(clock: number): boolean {
    return this.writingAnywhere > 0 || this.lastWriteAnywhere > clock;
  }

  /** The writer whose end moved the write counter on from `clock`. */
  endedAt(clock: number): Writer {
    return this.ended[clock]!;
  }

  /** Whether a recipe is at work that can be trusted to end, and to leave only its outputs behind. */
  get isBuilding(): boolean {
    return [...this.active].some(({ isBuild }) => isBuild);
  }

  /** The recipes that had not finished writing when the write counter stood at `clock`. */
  since(clock: number): Writer[] {
    return [...this.ended.slice(clock), ...this.active];
  }
}
