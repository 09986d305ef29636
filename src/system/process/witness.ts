// Ctrl-C reaches jr's whole process group, and `kill PID` only jr. Node does not say who sent a signal, so jr keeps
// an idle `cat` in its group, and sees whether the signal ends that too.
import { beforeExit } from '../exit.js';
import { PROCESSES } from '../runtime.js';
import { orUndefined } from '../os-error.js';
import type { Spawned } from './api.js';
import { findSystemTool } from './which.js';

/** systemd and `timeout` signal jr first, and the other processes a moment later. */
const DELAY_MS = 50;

export class Witness {
  private cat: Spawned | undefined;
  private isDismissed = false;

  constructor() {
    this.start();
    beforeExit(() => {
      this.isDismissed = true;
      return this.end(0);
    });
  }

  /** Whether the signal that jr has just had went to its group. Undefined if there is no `cat` to tell. */
  async sawSignal(): Promise<boolean | undefined> {
    const signal = await this.end(DELAY_MS);
    if (!this.isDismissed) this.start();
    return signal === undefined ? undefined : signal !== 'SIGKILL';
  }

  /** Its input is a pipe from jr, so it also ends if jr is killed. */
  private start(): void {
    const program = findSystemTool('cat');
    if (program === undefined) return;
    const request = { program, args: [], cwd: '/', env: {} };
    const cat = orUndefined(() => PROCESSES.spawn({ ...request, stdio: ['pipe', 'ignore', 'ignore'] }));
    const forget = (): void => void (this.cat === cat && (this.cat = undefined));
    cat?.exited.catch(forget);
    this.cat = cat;
  }

  /** Kills it unless it ends in time, and returns the signal that it died of. */
  private async end(milliseconds: number): Promise<string | number | undefined> {
    const { cat } = this;
    if (cat?.pid === undefined) return undefined;
    const timer = setTimeout(() => orUndefined(() => process.kill(cat.pid!, 'SIGKILL')), milliseconds);
    const { signal } = await cat.exited;
    clearTimeout(timer);
    return signal;
  }
}
