// The system's file events. They are only hints of where to look, so a wrong or repeated one does no harm.
import { watch } from 'node:fs';
import { nativePath, slashed } from '../fileset/paths.js';
import { errorCode } from '../system/os-error.js';
import type { Os } from '../system/platform.js';

export interface Subscription {
  close(): void;
}

export interface EventSource {
  /**
   * Whether one watch covers all that is below its directory. On macOS, each new watch restarts the others, and on
   * Windows, a watch keeps the directories above it from being renamed. So those get one for each tree.
   */
  readonly isRecursive: boolean;
  /** `onEvent` gets a relative path, or nothing if events have been lost. Throws if the system refuses. */
  watch(directory: string, onEvent: (path: string | undefined, isRename: boolean) => void): Subscription | undefined;
}

/** With these, nothing is there to be watched. The parent's watch hears when that changes. */
const NOTHING_THERE = ['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG', 'EACCES', 'EPERM'];

/** Undefined on the BSDs and illumos, where a directory's watch is silent when a file in it is written. */
export function eventSourceFor(os: Os): EventSource | undefined {
  const isRecursive = os === 'macos' || os === 'windows';
  if (!isRecursive && os !== 'linux' && os !== 'android') return undefined;
  return {
    isRecursive,
    watch(directory, onEvent): Subscription | undefined {
      try {
        const watcher = watch(nativePath(directory), { recursive: isRecursive }, (event, path) =>
          onEvent(path ? slashed(path) : undefined, event === 'rename'),
        );
        return watcher.on('error', () => onEvent(undefined, true));
      } catch (error) {
        if (!NOTHING_THERE.includes(errorCode(error) ?? '')) throw error;
        return undefined;
      }
    },
  };
}
