import { fstatSync } from 'node:fs';
import { atExit } from '../exit.js';
import { readSome } from '../files/files.js';
import { orUndefined } from '../os-error.js';
import { STDERR, STDIN, write } from '../output.js';
import { HOST } from '../platform.js';
import { hideSecrets } from '../secrets.js';
import { hearLateSignals } from './late-signals.js';
import { sendSignal } from './tree.js';
import { FATAL_SIGNALS, interruption, listenForSignals } from './signals.js';
import { launch } from './spawn.js';
import type { Supervisor } from './supervisor.js';
import { findSystemTool } from './which.js';

/** just reads its answers through a buffer of this size, so recipes see the same remainder of the input. */
const BUFFER_BYTES = 8192;

let unread = Buffer.alloc(0);

function readDirectly(): Buffer {
  const buffer = Buffer.alloc(BUFFER_BYTES);
  return buffer.subarray(0, orUndefined(() => readSome(STDIN, buffer)) ?? 0);
}

/**
 * One read of standard input, made by a helper process. Reading here would block signals and running
 * recipes, a read on Node's thread pool would keep jr from exiting, and `process.stdin` would leave
 * the input non-blocking for recipes.
 */
async function readOnce(supervisor: Supervisor): Promise<Buffer> {
  const mayBlock = HOST !== 'windows' && !orUndefined(() => fstatSync(STDIN))?.isFile();
  const program = mayBlock ? findSystemTool('dd') : undefined;
  if (program === undefined) return readDirectly();
  const chunks: Buffer[] = [];
  const stdout = (chunk: Buffer): boolean => chunks.push(chunk) > 0;
  const reader = launch({
    program,
    args: [`bs=${BUFFER_BYTES}`, 'count=1'],
    cwd: '/',
    env: {},
    stdout,
    stderr: 'ignore',
    awaitsEndOfOutput: true,
  });
  let running = true;
  const dismiss = atExit(() => running && reader.pid !== undefined && sendSignal(reader.pid, 'SIGKILL'));
  try {
    const { signal } = await supervisor.unlessStopped(reader.exited);
    running = false;
    await reader.delivered();
    const fatal = FATAL_SIGNALS.find((name) => name === signal);
    if (fatal) {
      // Ctrl-C reaches the reader too, and its end may be reported before jr's own signal.
      await supervisor.unlessStopped(hearLateSignals());
      throw interruption(fatal);
    }
  } finally {
    dismiss();
  }
  return Buffer.concat(chunks);
}

/** Asks on standard error, and answers with the next line of standard input, or what is left of it. */
export async function ask(question: string, supervisor: Supervisor): Promise<string> {
  listenForSignals();
  write(STDERR, hideSecrets(question));
  while (!unread.includes('\n') && unread.length < 8 * BUFFER_BYTES) {
    const more = await readOnce(supervisor);
    if (more.length === 0) break;
    unread = Buffer.concat([unread, more]);
  }
  const end = unread.indexOf('\n') + 1 || unread.length;
  const line = unread.toString('utf8', 0, end);
  unread = unread.subarray(end);
  return line;
}
