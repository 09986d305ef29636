// What a SIGTERM to jr means for a command of a plain run. As in just, it is passed on and nothing is killed.
import { log } from '../output.js';
import { invokedAs } from '../runtime.js';
import { sleep } from '../sleep.js';
import { deliver, lastDeliveryTo, signalsNoted } from './signal-log.js';
import { DEFAULT_GRACE, POLL_MS } from './stop.js';
import { type Member, ProcessTree } from './tree.js';

const SURVEY_MS = 50;

/** The command gets the signal first, and may pass it on itself. Descendants get it if they outlive the command. */
export class Termination {
  private readonly tree: ProcessTree;
  private readonly timer = setInterval(() => this.tree.survey(), SURVEY_MS).unref();
  private passing: Promise<void> | undefined;
  private isFinished = false;

  constructor(
    private readonly command: Member,
    private readonly isVerbose: boolean = false,
  ) {
    this.tree = new ProcessTree([command]);
  }

  passOn(): void {
    if (this.isFinished) return;
    const earlier = lastDeliveryTo(this.command);
    this.tree.survey();
    this.passing = signalsNoted().then(() => {
      if (this.isFinished || lastDeliveryTo(this.command) !== earlier) return;
      if (this.isVerbose) log(`${invokedAs()}: sending SIGTERM to child process ${this.command.pid}`);
      deliver(this.command, 'SIGTERM');
    });
  }

  /** To be called once the command has ended. */
  async finish(): Promise<void> {
    this.isFinished = true;
    clearInterval(this.timer);
    await this.passing;
    for (const member of this.tree.survey()) {
      if (lastDeliveryTo(member)?.signal !== 'SIGTERM') deliver(member, 'SIGTERM');
    }
    const deadline = performance.now() + DEFAULT_GRACE.milliseconds;
    while (this.tree.survey().length > 0 && performance.now() < deadline) await sleep(POLL_MS);
  }
}
