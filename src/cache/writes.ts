interface Write {
  /** Undefined for a recipe that may write anywhere. */
  readonly places: readonly string[] | undefined;
  endedAt: number;
}

/** Where the recipes of a run have written, so that a dependency's outputs are looked at again only if need be. */
export class Writes {
  /** Counts the writes that have ended. */
  clock = 0;
  private readonly writes: Write[] = [];

  async during<T>(places: readonly string[] | undefined, work: () => Promise<T>): Promise<T> {
    const write = { places, endedAt: Infinity };
    this.writes.push(write);
    try {
      return await work();
    } finally {
      write.endedAt = ++this.clock;
    }
  }

  /** Whether a write that had not ended at `clock` may have reached a place that `matters`. */
  mayHaveReached(matters: (place: string) => boolean, clock: number): boolean {
    return this.writes.some(({ places, endedAt }) => endedAt > clock && (places?.some(matters) ?? true));
  }
}
