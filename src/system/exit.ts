import { IS_STANDALONE } from './runtime.js';

/** Time for Node to close the handles that jr has finished with. */
const CLOSING_MS = 10;

const pending = new Set<() => void>();
const lastWork: (() => Promise<unknown>)[] = [];

/** Arranges for `cleanUp` to run before jr exits. Calling the result runs it sooner instead. */
export function atExit(cleanUp: () => void): () => void {
  const once = (): void => {
    if (pending.delete(once)) cleanUp();
  };
  pending.add(once);
  return once;
}

/** Arranges for `work` to be awaited if jr ends by itself. A signal may end jr without it. */
export function beforeExit(work: () => Promise<unknown>): void {
  lastWork.push(work);
}

export function runExitHooks(): void {
  for (const cleanUp of pending) cleanUp();
}

/**
 * From Node 24 on, `process.exit` can hang: it waits for a thread that compiles in the background, which may be
 * waiting for a garbage collection. Ending for want of work is safe there, and has that hang in earlier versions.
 */
function mustEndByItself(): boolean {
  return !IS_STANDALONE && parseInt(process.versions.node, 10) >= 24;
}

export async function finishAndExit(code: number): Promise<void> {
  for (const work of lastWork) await work();
  if (!mustEndByItself()) exit(code);
  runExitHooks();
  process.exitCode = code;
  // Something that is still open, such as a pipe to a process left in the background, must not keep jr alive.
  setTimeout(() => exit(code), CLOSING_MS).unref();
}

export function exit(code: number): never {
  runExitHooks();
  process.exit(code);
}
