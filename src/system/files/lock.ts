// Node has no `flock`. A lock here is a directory entry that names its holder, and a holder that
// has died holds nothing, so a killed run never blocks the next one.
import { closeSync, mkdirSync, openSync, readdirSync, renameSync, rmdirSync, rmSync, unlinkSync } from 'node:fs';
import { atExit } from '../exit.js';
import { errorCode, orUndefined } from '../os-error.js';
import { joinPath } from './paths.js';
import { HOST } from '../platform.js';
import { linuxProcess } from '../process/tree.js';

const RETRY_MS = 25;
let locksTaken = 0;
let ownIdentity: string | undefined;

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

/** Only a dead holder's own entry is removed, so two waiters cannot both break the lock and both get it. */
export function removeIfAbandoned(path: string): void {
  for (const holder of orUndefined(() => readdirSync(path)) ?? []) {
    const [pid, started] = holder.split('-');
    if (!(Number(pid) > 0) || identity(Number(pid)) !== started)
      rmSync(joinPath(path, holder), { force: true, recursive: true });
  }
  orUndefined(() => rmdirSync(path));
}

/** Renaming a directory fails if the target has entries, which makes it a test-and-set. */
function tryLock(path: string, holder: string): boolean {
  const draft = `${path}-${holder}`;
  mkdirSync(draft, { recursive: true });
  closeSync(openSync(joinPath(draft, holder), 'w'));
  try {
    renameSync(draft, path);
    return true;
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    const code = errorCode(error);
    if (code === 'ENOTEMPTY' || code === 'EEXIST' || (code === 'EPERM' && HOST === 'windows')) return false;
    throw error;
  }
}

/** Waits for `work`, or throws if the waiter has to give up. */
export type Wait = (work: Promise<void>) => Promise<void>;

/** Waits for the lock at `path`, and returns the way to release it. */
export async function acquireLock(path: string, wait: Wait): Promise<() => void> {
  const holder = `${process.pid}-${(ownIdentity ??= identity(process.pid))}-${locksTaken++}`;
  while (!tryLock(path, holder)) {
    removeIfAbandoned(path);
    await wait(new Promise((resolve) => setTimeout(resolve, RETRY_MS)));
  }
  return atExit(() => {
    orUndefined(() => unlinkSync(joinPath(path, holder)));
    orUndefined(() => rmdirSync(path));
  });
}
