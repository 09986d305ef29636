// What differs between the npm package, run by Node, and the standalone executable, which holds Bun.
import { realpathSync } from 'node:fs';
import { fileStem, joinPath, parentOf } from './files/paths.js';
import { HOST } from './platform.js';
import type { ProcessApi } from './process/api.js';
import { BUN_PROCESSES } from './process/bun.js';
import { NODE_PROCESSES } from './process/node.js';

export const IS_STANDALONE: boolean = process.versions['bun'] !== undefined;

export const PROCESSES: ProcessApi = IS_STANDALONE ? BUN_PROCESSES : NODE_PROCESSES;

/** The environment variable in which `--inherit` passes options on to a nested call. */
export const INHERITED_VARIABLE = 'JR_INHERITED';

/** The name of the file or link through which jr was started, without its ending. */
export function programName(): string | undefined {
  return fileStem((IS_STANDALONE ? process.argv0 : process.argv[1]) ?? '');
}

/** What jr calls itself: `jr`, or `just` under that name. */
export function invokedAs(): 'jr' | 'just' {
  return programName() === 'just' ? 'just' : 'jr';
}

let entry: string | undefined;

/** Told by the npm package's entry script where it is. */
export function setEntryScript(path: string | undefined): void {
  entry = path;
}

/** The file that this jr is: the npm package's entry script, or the standalone executable. */
export function ownFile(): string {
  return entry ?? realpathSync(process.execPath);
}

/** The script of a worker thread in the npm package. */
export function workerScript(): string | undefined {
  return entry && joinPath(parentOf(parentOf(entry)!)!, 'dist/chunks/worker.cjs');
}

/** The one path that starts this jr. Windows cannot start a script, so it gets the batch file beside it. */
export function ownExecutable(): string {
  if (HOST !== 'windows' || entry === undefined) return ownFile();
  return joinPath(parentOf(entry)!, invokedAs() === 'just' ? 'shim\\just.cmd' : 'jr.cmd');
}

/** The program and arguments that start this jr, with no shell or batch file between. */
export function ownCommand(): [string, ...string[]] {
  return entry === undefined ? [ownFile()] : [process.execPath, '--', entry];
}
