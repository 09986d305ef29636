// A worker thread's side: it does each job that it is offered, unless the main thread has taken it.
import { workerThreadsModule } from '../builtin.js';
import { type Answer, claim, failureOf, type Offer, STATE, type ThreadJob } from './job.js';

declare const Bun: object | undefined;
declare const self: { onmessage(event: { data: Offer }): void; postMessage(answer: Answer): void };

type Jobs = readonly ThreadJob<never, unknown>[];

async function answer({ id, name, input, state }: Offer, jobs: Jobs, send: (answer: Answer) => void): Promise<void> {
  const job = jobs.find((each) => each.name === name)!;
  if (claim(state)) {
    try {
      send({ id, output: await job.run(input as never) });
    } catch (error) {
      send({ id, failure: failureOf(error) });
    }
    Atomics.store(state, 0, STATE.ended);
    Atomics.notify(state, 0);
  }
  job.free?.(input as never);
}

export function serve(jobs: Jobs): void {
  const port = typeof Bun === 'undefined' ? workerThreadsModule().parentPort! : undefined;
  // One job is claimed at a time, which leaves the others to the main thread.
  let latest = Promise.resolve();
  const take = (offer: Offer): void => {
    latest = latest.then(() => answer(offer, jobs, (reply) => (port ?? self).postMessage(reply)));
  };
  if (port) port.on('message', take);
  else self.onmessage = ({ data }): void => take(data);
}
