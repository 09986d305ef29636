// A process that a recipe leaves in the background still writes to jr's pipe, and would die of SIGPIPE once jr has gone.
import { closeSync, constants, openSync } from 'node:fs';
import { atExit } from '../exit.js';
import { orUndefined } from '../os-error.js';
import { log, type Stream, targetOf } from '../output.js';
import { PROCESSES } from '../runtime.js';
import type { Pipe } from './pipes.js';
import { findSystemTool } from './which.js';

let hasWarned = false;

/** Opening a pipe to read waits for a writer, so one is held meanwhile. */
function blockingReadEnd({ readEnd }: Pipe): number {
  const path = `/proc/self/fd/${readEnd}`;
  const writer = openSync(path, constants.O_RDWR);
  try {
    return openSync(path, constants.O_RDONLY);
  } finally {
    closeSync(writer);
  }
}

/** Starts a `cat` that ends with the pipe's last writer. Like a shell's background job, it ignores the terminal's signals. */
function startRelay(pipe: Pipe, stream: Stream): boolean {
  const [shell, cat] = [findSystemTool('sh'), findSystemTool('cat')];
  if (shell === undefined || cat === undefined) return false;
  const relay = PROCESSES.spawn({
    program: shell,
    args: ['-c', `trap '' HUP INT QUIT; exec "$0" >&${targetOf(stream)} 2>/dev/null`, cat],
    cwd: '/',
    env: {},
    stdio: [blockingReadEnd(pipe), 'inherit', 'inherit'],
  });
  relay.exited.catch(() => undefined);
  return relay.pid !== undefined;
}

/** If `reading` has not ended when jr exits, what is still to come is passed on to `stream` as it is. */
export function outliveJr(reading: Promise<void>, pipe: Pipe | undefined, stream: Stream): void {
  let isOpen = true;
  const settle = atExit(() => {
    if (!isOpen || (pipe && orUndefined(() => startRelay(pipe, stream))) || hasWarned) return;
    hasWarned = true;
    log('warning: a background process still writes through jr, and may die at its next write');
    log('help: redirect its output to a file, or use `--output interleaved`');
  });
  const close = (): void => {
    isOpen = false;
    settle();
  };
  reading.then(close, close);
}
