// Node has no `flock`. A claim to a lock here is an empty file that names its holder, and a holder that
// has died holds nothing, so a killed run never blocks the next one for long.
import { closeSync, existsSync, mkdirSync, openSync, readdirSync, rmSync, unlinkSync, utimesSync } from 'node:fs';
import { atExit } from '../exit.js';
import { errorCode, orUndefined } from '../os-error.js';
import { HOST } from '../platform.js';
import { linuxProcess } from '../process/entry.js';
import { sleep } from '../sleep.js';
import { statOf } from './files.js';
import { fileName, joinPath, parentOf } from './paths.js';

const RETRY_MS = 25;
/** A wait that is shorter than this is not worth a message. */
const SILENT_MS = 1000;
const RENEWAL_MS = 500;
const EXPIRY_MS = 10_000;
/** After the machine has slept, every claim is old. Its holder gets this long to renew it. */
const GRACE_MS = 2000;
/** Stands for the start time of a process where that is not known. */
const ALIVE = 'alive';
const CLAIM = /\.lock-(\d+)-(\w+)-\d+$/;
let locksTaken = 0;
let ownIdentity: string | undefined;

/** Waits for `work`, or throws if the waiter has to give up. */
export type Wait = (work: Promise<void>) => Promise<void>;

/** The start time keeps a recycled process id from passing for the holder. */
function identity(pid: number): string | undefined {
  if (HOST === 'linux' && linuxProcess(process.pid)) return linuxProcess(pid)?.started;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== 'EPERM') return undefined;
  }
  return ALIVE;
}

/** Without a start time, the id may be another process's by now. Such a claim lasts only while it is renewed. */
function hasExpired(path: string): boolean {
  return Math.abs(Date.now() - (statOf(path)?.mtimeMs ?? 0)) > EXPIRY_MS;
}

/** Returns whether the claim at `path` was nobody's. */
export function removeIfAbandoned(path: string, mayExpire: boolean = true): boolean {
  const [, pid, started] = CLAIM.exec(path) ?? [];
  const isHeld = Number(pid) > 0 && identity(Number(pid)) === started;
  if (isHeld && !(started === ALIVE && mayExpire && hasExpired(path))) return false;
  orUndefined(() => rmSync(path, { force: true, recursive: true }));
  return true;
}

/**
 * Returns a claim that is in the way. Each claims first and then looks for rivals, so of two at least
 * one sees the other and steps back.
 */
function tryLock(path: string, claim: string, mayExpire: boolean): string | undefined {
  const directory = parentOf(path)!;
  // `--clean` may have removed it during a wait.
  if (!existsSync(directory)) mkdirSync(directory, { recursive: true });
  closeSync(openSync(claim, 'w'));
  const [prefix, own] = [`${fileName(path)}-`, fileName(claim)];
  const rivals = readdirSync(directory).filter((name) => name.startsWith(prefix) && name !== own);
  const held = rivals.map((name) => joinPath(directory, name)).find((rival) => !removeIfAbandoned(rival, mayExpire));
  if (held !== undefined) unlinkSync(claim);
  return held;
}

export interface Lock {
  /** The name of the claim's file, which no other claim ever has. */
  readonly claim: string;
  release(): void;
}

/** Whether one of the `claims` still holds the lock at `path`. */
export function isHeldBy(path: string, claims: readonly string[]): boolean {
  const own = claims.filter((claim) => claim.startsWith(`${fileName(path)}-`));
  return own.some((claim) => statOf(joinPath(parentOf(path)!, claim)) !== undefined);
}

/**
 * Waits for the lock at `path`, which ends in `.lock`. `onLongWait` hears
 * once which other process is being waited for.
 */
export async function acquireLock(path: string, wait: Wait, onLongWait: (pid: number) => void): Promise<Lock> {
  const claim = `${path}-${process.pid}-${(ownIdentity ??= identity(process.pid))}-${locksTaken++}`;
  let hasTold = false;
  // Pauses are added up, since the clock also runs while the machine sleeps.
  for (let waitedMs = 0, expiredMs = 0; ;) {
    const held = tryLock(path, claim, expiredMs >= GRACE_MS);
    if (held === undefined) break;
    const holder = Number(CLAIM.exec(held)![1]);
    if (waitedMs >= SILENT_MS && holder !== process.pid && !hasTold) {
      onLongWait(holder);
      hasTold = true;
    }
    // The time is random, so that two who stepped back together do not meet again.
    const pauseMs = RETRY_MS * (0.5 + Math.random());
    await wait(sleep(pauseMs));
    waitedMs += pauseMs;
    expiredMs = hasExpired(held) ? expiredMs + pauseMs : 0;
  }
  const renew = (): void => orUndefined(() => utimesSync(claim, new Date(), new Date()));
  const renewal = ownIdentity === ALIVE ? setInterval(renew, RENEWAL_MS).unref() : undefined;
  const release = atExit(() => {
    clearInterval(renewal);
    orUndefined(() => unlinkSync(claim));
  });
  return { claim: fileName(claim)!, release };
}
