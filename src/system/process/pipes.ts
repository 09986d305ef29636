// Node's 'pipe' is a socket, in which `echo x > /dev/stdout` fails. A FIFO is a real pipe.
import { constants, openSync } from 'node:fs';
import { orUndefined } from '../os-error.js';
import { joinPath } from '../files/paths.js';
import { HOST } from '../platform.js';
import { PROCESSES } from '../runtime.js';
import { temporaryDirectory } from '../files/temporary.js';
import { findSystemTool } from './which.js';

export interface Pipe {
  readonly readEnd: number;
  readonly writeEnd: number;
}

/** Making FIFOs takes a process, so they are made several at a time. */
const BATCH = 8;

let spare: Pipe[] | undefined = [];

function makePipes(): Pipe[] {
  const mkfifo = findSystemTool('mkfifo') ?? 'mkfifo';
  const directory = orUndefined(temporaryDirectory) ?? temporaryDirectory('/tmp');
  try {
    const paths = Array.from({ length: BATCH }, (_, index) => joinPath(directory.path, String(index)));
    PROCESSES.runTool(mkfifo, paths);
    return paths.map((path) => ({
      readEnd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK),
      writeEnd: openSync(path, constants.O_WRONLY),
    }));
  } finally {
    directory.remove();
  }
}

/** A real pipe, or undefined on a system that cannot make one. */
export function takePipe(): Pipe | undefined {
  if (HOST === 'windows') return undefined;
  if (spare?.length === 0) spare = orUndefined(makePipes);
  return spare?.pop();
}
