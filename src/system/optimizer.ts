// On a justfile of some hundred lines, starting V8's optimising compiler takes as long as the parsing that sets it
// off, and the optimised code comes too late. A short justfile never sets it off, and a huge one gains from it.
import { v8Module } from './builtin.js';
import { IS_STANDALONE } from './runtime.js';

const SHORTEST_PAUSED = 8 * 1024;
const LONGEST_PAUSED = 128 * 1024;

/** Holds the optimiser back while a moderate amount of text is compiled. */
export class OptimizerPause {
  private characters = 0;
  private isPaused = false;

  /** Told of each text before it is parsed. */
  expect(text: string): void {
    this.characters += text.length;
    this.set(this.characters >= SHORTEST_PAUSED && this.characters <= LONGEST_PAUSED);
  }

  /** Must follow, since V8 refuses a code cache under other flags than it was made with. */
  end(): void {
    this.set(false);
  }

  private set(isPaused: boolean): void {
    // Whoever gives Node options may have turned the optimiser off for good.
    if (isPaused === this.isPaused || IS_STANDALONE || process.env['NODE_OPTIONS'] || process.execArgv.length > 0)
      return;
    this.isPaused = isPaused;
    v8Module().setFlagsFromString(isPaused ? '--no-opt' : '--opt');
  }
}
