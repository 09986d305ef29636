// Node's 'pipe' is a socket, in which `echo x > /dev/stdout` fails on Linux. So there, output goes through real pipes.
// Elsewhere a socket serves, and a FIFO would not: macOS's kqueue reports nothing when its last writer closes.
import { closeSync, constants, openSync } from 'node:fs';
import { joinPath } from '../files/paths.js';
import { temporaryDirectory } from '../files/temporary.js';
import { orUndefined } from '../os-error.js';
import { HOST } from '../platform.js';
import { IS_STANDALONE, PROCESSES } from '../runtime.js';
import type { Command } from './command.js';
import { findSystemTool } from './which.js';

export interface Pipe {
  /** Does not block. */
  readonly readEnd: number;
  readonly writeEnd: number;
}

interface BunFfi {
  dlopen(library: string, symbols: object): { symbols: { pipe2(ends: Int32Array, flags: number): number } };
}

/** Making FIFOs takes a process, so they are made several at a time. */
const BATCH = 8;
const CLOSE_ON_EXEC = 0o2000000;
const READING = constants.O_RDONLY | constants.O_NONBLOCK;

const spare: Pipe[] = [];
let canMakePipes = HOST === 'linux';
let making: Promise<void> | undefined;
let libc: ReturnType<BunFfi['dlopen']> | undefined;

/** Bun can ask the C library, which is quicker than starting `mkfifo`. musl answers to glibc's name too. */
function pipeFromLibc(): Pipe {
  libc ??= (require('bun:ffi') as BunFfi).dlopen('libc.so.6', { pipe2: { args: ['ptr', 'i32'], returns: 'i32' } });
  const ends = new Int32Array(2);
  if (libc.symbols.pipe2(ends, CLOSE_ON_EXEC) !== 0) throw new Error('pipe2 failed');
  try {
    return { readEnd: openSync(`/proc/self/fd/${ends[0]}`, READING), writeEnd: ends[1]! };
  } catch (error) {
    closeSync(ends[1]!);
    throw error;
  } finally {
    closeSync(ends[0]!);
  }
}

async function makeFifos(): Promise<void> {
  const directory = orUndefined(temporaryDirectory) ?? temporaryDirectory('/tmp');
  try {
    const paths = Array.from({ length: BATCH }, (_, index) => joinPath(directory.path, String(index)));
    const program = findSystemTool('mkfifo') ?? 'mkfifo';
    await PROCESSES.spawn({
      program,
      args: paths,
      cwd: '/',
      env: {},
      stdio: ['ignore', 'ignore', 'ignore'],
    }).exited;
    for (const path of paths)
      spare.push({ readEnd: openSync(path, READING), writeEnd: openSync(path, constants.O_WRONLY) });
  } finally {
    directory.remove();
  }
}

/** Whether `makePipes` must be waited for before the command is launched. */
export function lacksPipes({ stdout, stderr }: Command): boolean {
  const needed = Number(typeof stdout !== 'string') + Number(typeof stderr !== 'string');
  return canMakePipes && spare.length < needed;
}

export async function makePipes(): Promise<void> {
  const pipe = IS_STANDALONE ? orUndefined(pipeFromLibc) : undefined;
  if (pipe) {
    spare.push(pipe);
    return;
  }
  making ??= makeFifos()
    .catch(() => {
      canMakePipes = false;
    })
    .finally(() => {
      making = undefined;
    });
  await making;
}

/** A real pipe, or undefined where a socket has to do. */
export function takePipe(): Pipe | undefined {
  return spare.pop();
}
