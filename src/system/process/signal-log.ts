// Which processes have had a signal, from jr or along with it. Many servers take a second one for "quit without saving".
import { HOST } from '../platform.js';
import type { ProcessEntry } from './entry.js';
import { hearLateSignals } from './late-signals.js';
import { type FatalSignal, onSignal, signalNumber } from './signals.js';
import { exists, type Member, processTable, sendSignal } from './tree.js';
import { Witness } from './witness.js';

export interface Delivery {
  readonly signal: NodeJS.Signals;
  /** When it came, by `performance.now()`. */
  readonly at: number;
  /** False if the process may have ignored it, or taken it for something else than a request to stop. */
  readonly isHeard: boolean;
}

/** `timeout` and `npm run` pass on a signal that jr has had already. A person is slower. */
const ECHO_MS = 200;

const deliveries = new Map<number, Delivery & { readonly started: string | undefined }>();
let isKept = false;
let witness: Witness | undefined;
let updating: Promise<void> = Promise.resolve();
/** The last signal to jr itself. */
let latest: Delivery | undefined;
let repeats = 0;

export function ignores({ ignoredSignals = 0 }: Partial<ProcessEntry>, signal: NodeJS.Signals): boolean {
  return (ignoredSignals & (1 << (signalNumber(signal) - 1))) !== 0;
}

/** A shell starts what comes before `&` with both of the keyboard's signals ignored. */
function isShieldedFrom(entry: ProcessEntry, signal: FatalSignal): boolean {
  return (signal === 'SIGINT' || signal === 'SIGQUIT') && ignores(entry, 'SIGINT') && ignores(entry, 'SIGQUIT');
}

/** `table` has the processes that were there when the signal came. */
async function noteGroupSignal(signal: FatalSignal, at: number, table: readonly ProcessEntry[]): Promise<void> {
  const reachedGroup = await witness!.sawSignal();
  if (reachedGroup === false || (reachedGroup === undefined && signal === 'SIGTERM')) return;
  const group = table.find(({ pid }) => pid === process.pid)?.group;
  for (const entry of table) {
    if (entry.group !== group || isShieldedFrom(entry, signal)) continue;
    // Many servers reload on SIGHUP, and only Linux tells which signals a process ignores.
    const isKnownToListen = signal !== 'SIGHUP' && entry.ignoredSignals !== undefined && !ignores(entry, signal);
    const isHeard = signal === 'SIGTERM' || (reachedGroup === true && isKnownToListen);
    deliveries.set(entry.pid, { signal, at, isHeard, started: entry.started });
  }
}

function noteSignal(signal: FatalSignal): false {
  const at = performance.now();
  if (signal === 'SIGINT' && latest && at - latest.at > ECHO_MS) repeats++;
  latest = { signal, at, isHeard: true };
  if (!witness) return false;
  const table = processTable();
  updating = updating.then(() => noteGroupSignal(signal, at, table));
  return false;
}

/** From now on, the signals that processes get along with jr are noted. */
export function keepSignalLog(): void {
  if (isKept) return;
  isKept = true;
  if (HOST !== 'windows') witness = new Witness();
  onSignal(noteSignal);
}

export function isSignalLogKept(): boolean {
  return isKept;
}

/** Waits until the log has every signal that has come so far. */
export async function signalsNoted(): Promise<void> {
  if (!isKept) return;
  await hearLateSignals();
  await updating;
}

/** How often Ctrl-C has followed an earlier signal. */
export function repeatedInterrupts(): number {
  return repeats;
}

export function lastDeliveryTo({ pid, started }: Member): Delivery | undefined {
  const delivery = deliveries.get(pid);
  // A Windows console sends its signals to all of its processes.
  if (!delivery) return HOST === 'windows' ? latest : undefined;
  return (delivery.started ?? started) === (started ?? delivery.started) ? delivery : undefined;
}

export function deliver({ pid, started }: Member, signal: NodeJS.Signals): void {
  deliveries.set(pid, { signal, at: performance.now(), isHeard: true, started });
  sendSignal(pid, signal);
}

/** Keeps the log from growing through a long watch. */
export function forgetEnded(): void {
  for (const pid of deliveries.keys()) if (!exists(pid)) deliveries.delete(pid);
}
