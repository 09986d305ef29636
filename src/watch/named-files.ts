import { COARSE_TICK_MS } from '../fileset/stamps.js';
import { statOf } from '../system/files/files.js';
import type { Changes } from './changes.js';
import { bareState, type FileState, nextState } from './file-state.js';

function stateAt(path: string, before: FileState | undefined): FileState | undefined {
  const stats = statOf(path);
  if (!stats || stats.isDirectory()) return undefined;
  // Reading a named pipe changes its times, and would take what it serves.
  if (!stats.isFile()) return bareState();
  return nextState(path, stats, before, !before || Math.abs(Date.now() - stats.ctimeMs) < COARSE_TICK_MS);
}

/** Single files that count whatever the rules say. They are polled, since they may be anywhere, or nowhere yet. */
export class NamedFiles {
  private readonly states = new Map<string, FileState | undefined>();

  constructor(private readonly changes: Changes) {}

  add(path: string): void {
    if (!this.states.has(path)) this.states.set(path, stateAt(path, undefined));
  }

  keepOnly(paths: ReadonlySet<string>): void {
    for (const path of this.states.keys()) if (!paths.has(path)) this.states.delete(path);
  }

  poll(): void {
    for (const [path, before] of this.states) {
      const after = stateAt(path, before);
      this.states.set(path, after);
      this.changes.note(path, before, after);
    }
  }
}
