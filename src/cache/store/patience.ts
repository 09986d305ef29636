// How long a run waits for a server. One allowance serves all requests: it runs down while any is under
// way, and progress tops it up. A time limit for each request would let a server that answers just within
// it, or trickles, hold up a run of many recipes for minutes, and would cut off a large healthy download.

const TICK_MS = 50;
/** A server keeps the allowance full with this many bytes a second, or with answers that take this long. */
const BYTES_PER_SECOND = 128 * 1024;
const MS_PER_ANSWER = 500;

export class Patience {
  private remainingMs: number;
  private waiting = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly limitMs: number,
    private readonly onExhausted: () => void,
  ) {
    this.remainingMs = limitMs;
  }

  async during<T>(work: () => Promise<T>): Promise<T> {
    // Ticks are counted, not the clock, so that time which jr itself spends hashing is not held against the server.
    if (this.waiting++ === 0) this.timer = setInterval(() => this.tick(), TICK_MS);
    try {
      return await work();
    } finally {
      if (--this.waiting === 0) clearInterval(this.timer);
    }
  }

  transferred(bytes: number): void {
    this.earn((1000 * bytes) / BYTES_PER_SECOND);
  }

  answered(): void {
    this.earn(MS_PER_ANSWER);
  }

  private earn(ms: number): void {
    this.remainingMs = Math.min(this.remainingMs + ms, this.limitMs);
  }

  private tick(): void {
    this.remainingMs -= TICK_MS;
    if (this.remainingMs <= 0) this.onExhausted();
  }
}
