import { readFileSync } from 'node:fs';
import { orUndefined } from '../os-error.js';

export interface ProcessEntry {
  readonly pid: number;
  readonly parent: number;
  /** Tells a process from a later one with the same id. */
  readonly started: string;
}

export function linuxProcess(pid: number): ProcessEntry | undefined {
  const stat = orUndefined(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  // The name before these fields may hold spaces and parentheses.
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  return !fields || fields[0] === 'Z' ? undefined : { pid, parent: Number(fields[1]), started: fields[19]! };
}
