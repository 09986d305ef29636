// Node has no `flock`. A claim to a lock here is an empty file that names its holder, and a holder that
// has died holds nothing, so a killed run never blocks the next one.
import { closeSync, mkdirSync, openSync, readdirSync, rmSync, unlinkSync } from 'node:fs';
import { atExit } from '../exit.js';
import { errorCode, orUndefined } from '../os-error.js';
import { HOST } from '../platform.js';
import { linuxProcess } from '../process/entry.js';
import { sleep } from '../sleep.js';
import { fileName, joinPath, parentOf } from './paths.js';

const RETRY_MS = 25;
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
  return 'alive';
}

/** Returns whether the claim at `path` was nobody's. */
export function removeIfAbandoned(path: string): boolean {
  const [, pid, started] = CLAIM.exec(path) ?? [];
  if (Number(pid) > 0 && identity(Number(pid)) === started) return false;
  orUndefined(() => rmSync(path, { force: true, recursive: true }));
  return true;
}

/** Each claims first and then looks for rivals, so of two at least one sees the other and steps back. */
function tryLock(path: string, claim: string): boolean {
  const directory = parentOf(path)!;
  // `--clean` may have removed it during a wait.
  mkdirSync(directory, { recursive: true });
  closeSync(openSync(claim, 'w'));
  const [prefix, own] = [`${fileName(path)}-`, fileName(claim)];
  const rivals = readdirSync(directory).filter((name) => name.startsWith(prefix) && name !== own);
  if (rivals.every((name) => removeIfAbandoned(joinPath(directory, name)))) return true;
  unlinkSync(claim);
  return false;
}

/** Waits for the lock at `path`, which ends in `.lock`, and returns the way to release it. */
export async function acquireLock(path: string, wait: Wait): Promise<() => void> {
  const claim = `${path}-${process.pid}-${(ownIdentity ??= identity(process.pid))}-${locksTaken++}`;
  // For a random time, so that two who stepped back together do not meet again.
  while (!tryLock(path, claim)) await wait(sleep(RETRY_MS * (0.5 + Math.random())));
  return atExit(() => orUndefined(() => unlinkSync(claim)));
}
