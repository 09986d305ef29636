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

export async function finishAndExit(code: number): Promise<never> {
  for (const work of lastWork) await work();
  exit(code);
}

export function exit(code: number): never {
  runExitHooks();
  process.exit(code);
}
