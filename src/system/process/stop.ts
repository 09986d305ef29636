// Stops a process tree: each process gets one signal, then its grace, and only then SIGKILL.
import { log } from '../output.js';
import { sleep } from '../sleep.js';
import type { Grace, Owner } from './command.js';
import {
  deliver,
  type Delivery,
  forgetEnded,
  ignores,
  lastDeliveryTo,
  repeatedInterrupts,
  signalsNoted,
} from './signal-log.js';
import type { Member, ProcessTree } from './tree.js';

export const DEFAULT_GRACE: Grace = { text: '2s', milliseconds: 2000 };
export const POLL_MS = 20;
/** A process may wait out its parent's two graces before it gets its own. One that keeps forking gets no longer. */
const MOST_GRACES = 3;
/** After this long, jr gives up on a process that even SIGKILL does not end, such as another user's. */
const KILL_MS = 2000;

function graceOf({ owner }: Member): Grace {
  return owner.grace ?? DEFAULT_GRACE;
}

class Stop {
  private readonly began = performance.now();
  private readonly interrupts = repeatedInterrupts();
  private readonly warned = new Set<Owner>();

  /** Sends the signals that are due. Returns false if no member is worth waiting for. */
  advance(members: readonly Member[]): boolean {
    const now = performance.now();
    // A parent that is stopping may still need its children, or stop them itself.
    const stopping = new Set<number | undefined>();
    for (const member of members) {
      const delivery = this.deliveryTo(member);
      const { milliseconds } = graceOf(member);
      const isOverdue = now >= this.began + MOST_GRACES * milliseconds;
      const isDue = delivery && now >= Math.max(this.began, delivery.at) + milliseconds;
      if (delivery || stopping.has(member.parent)) stopping.add(member.pid);
      if (delivery?.signal === 'SIGKILL') continue;
      if (isOverdue || this.isHurried) this.kill(member, delivery);
      else if (isDue && (delivery.isHeard || ignores(member, 'SIGTERM'))) this.kill(member, delivery);
      else if (isDue || !stopping.has(member.pid)) deliver(member, 'SIGTERM');
    }
    return members.some((member) => {
      const delivery = lastDeliveryTo(member);
      return delivery?.signal !== 'SIGKILL' || now < delivery.at + KILL_MS;
    });
  }

  private get isHurried(): boolean {
    return repeatedInterrupts() > this.interrupts;
  }

  /** A process that had outlived a signal's grace before this stop began has taken no notice of it. */
  private deliveryTo(member: Member): Delivery | undefined {
    const delivery = lastDeliveryTo(member);
    const isPast = delivery && delivery.at + graceOf(member).milliseconds < this.began;
    return isPast && delivery.signal !== 'SIGKILL' ? undefined : delivery;
  }

  private kill(member: Member, delivery: Delivery | undefined): void {
    const { owner } = member;
    deliver(member, 'SIGKILL');
    if (this.warned.has(owner)) return;
    this.warned.add(owner);
    const killed = `warning: killed ${owner.name === undefined ? 'a command' : `\`${owner.name}\``} with SIGKILL`;
    if (this.isHurried) return log(`${killed}, since Ctrl-C was pressed again`);
    log(`${killed}, since it had not ended ${graceOf(member).text} after ${delivery?.signal ?? 'SIGTERM'}`);
    if (owner.name !== undefined) log('help: `[metadata("jr:grace", "30s")]` sets how long a recipe gets to stop');
  }
}

export async function stopTree(tree: ProcessTree): Promise<void> {
  const stop = new Stop();
  // The first look comes at once, while the parents are still there to lead to their children.
  if (tree.survey().length === 0) return;
  await signalsNoted();
  while (stop.advance(tree.survey())) await sleep(POLL_MS);
  forgetEnded();
}
