import { readFileSync } from 'node:fs';
import { orUndefined } from '../os-error.js';

export interface ProcessEntry {
  readonly pid: number;
  readonly parent: number;
  /** Tells a process from a later one with the same id. */
  readonly started: string;
}

/** The fields of a `stat` file in /proc, from the state onwards. Undefined if the process or thread has gone. */
export function statFields(directory: string): string[] | undefined {
  const stat = orUndefined(() => readFileSync(`${directory}/stat`, 'utf8'));
  // The name before these fields may hold spaces and parentheses.
  return stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
}

export function linuxProcess(pid: number): ProcessEntry | undefined {
  const fields = statFields(`/proc/${pid}`);
  return !fields || fields[0] === 'Z' ? undefined : { pid, parent: Number(fields[1]), started: fields[19]! };
}
