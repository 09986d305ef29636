// Ctrl-C reaches jr and its children together, but any of the runtime's threads may take jr's signal. On a busy
// machine that thread can be kept waiting, so that the end of a child is reported before the signal that caused it.
import { readdirSync } from 'node:fs';
import { orUndefined } from '../os-error.js';
import { HOST } from '../platform.js';
import { sleep } from '../sleep.js';
import { statFields } from './entry.js';

const THREADS = '/proc/self/task';
const BLOCKED_SIGNALS_FIELD = 29;
const SIGINT_BIT = 0b10;
const NAP_MS = 2;
const MOST_NAPS = 1000;

/** A handler runs with signals blocked. The threads that always block them are seldom awake. */
function isInHandler(thread: string): boolean {
  const fields = statFields(`${THREADS}/${thread}`);
  if (!fields || fields[0] === 'S') return false;
  return (Number(fields[BLOCKED_SIGNALS_FIELD]) & SIGINT_BIT) !== 0;
}

function isSignalUnderWay(): boolean {
  if (HOST !== 'linux') return false;
  const threads = orUndefined(() => readdirSync(THREADS)) ?? [];
  return threads.filter((thread) => thread !== String(process.pid)).some(isInHandler);
}

/** Returns once the signals that jr has been sent so far have reached their listeners. */
export async function hearLateSignals(): Promise<void> {
  for (let naps = 0; naps < MOST_NAPS && isSignalUnderWay(); naps++) await sleep(NAP_MS);
  // The event loop looks for signals between these two.
  await new Promise(setImmediate);
  await new Promise(setImmediate);
}
