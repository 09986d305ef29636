const pending = new Set<() => void>();

/** Arranges for `cleanUp` to run before jr exits. Calling the result runs it sooner instead. */
export function atExit(cleanUp: () => void): () => void {
  const once = (): void => {
    if (pending.delete(once)) cleanUp();
  };
  pending.add(once);
  return once;
}

export function runExitHooks(): void {
  for (const cleanUp of pending) cleanUp();
}

export function exit(code: number): never {
  runExitHooks();
  process.exit(code);
}
