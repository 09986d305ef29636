// How long one request may take. The budget runs down while jr waits, and data tops it up. A fixed limit would cut
// off a large download on a slow line, and a limit on silence alone would let a server trickle for ever.

const TICK_MS = 50;
/** A transfer at this rate keeps the budget full. */
const BYTES_PER_SECOND = 1024;

export class TimeoutBudget {
  private remainingMs: number;
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly limitMs: number,
    onExhausted: () => void,
  ) {
    this.remainingMs = limitMs;
    // The budget counts ticks and not the clock, so that the time jr spends hashing is not held against the server.
    this.timer = setInterval(() => {
      this.remainingMs -= TICK_MS;
      if (this.remainingMs <= 0) onExhausted();
    }, TICK_MS);
  }

  async *counting(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      this.remainingMs = Math.min(this.remainingMs + (1000 * chunk.length) / BYTES_PER_SECOND, this.limitMs);
      yield chunk;
    }
  }

  end(): void {
    clearInterval(this.timer);
  }
}
