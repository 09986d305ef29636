import { readFileSync } from 'node:fs';
import { orUndefined } from '../os-error.js';

export interface ProcessEntry {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  /** Tells a process from a later one with the same id. */
  readonly started: string;
  readonly isMainThreadGone?: boolean;
  /** A bit for each signal, the lowest for signal 1. Only Linux tells. */
  readonly ignoredSignals?: number;
}

const PARENT_FIELD = 1;
const GROUP_FIELD = 2;
const THREAD_COUNT_FIELD = 17;
const START_TIME_FIELD = 19;
const IGNORED_SIGNALS_FIELD = 30;

/** The fields of a `stat` file in /proc, from the state onwards. Undefined if the process or thread has gone. */
export function statFields(directory: string): string[] | undefined {
  const stat = orUndefined(() => readFileSync(`${directory}/stat`, 'utf8'));
  // The name before these fields may hold spaces and parentheses.
  return stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
}

/** The state is only the main thread's. A process keeps its ports and locks until its last thread has ended. */
export function linuxProcess(pid: number): ProcessEntry | undefined {
  const fields = statFields(`/proc/${pid}`);
  if (!fields) return undefined;
  const isMainThreadGone = fields[0] === 'Z';
  if (isMainThreadGone && Number(fields[THREAD_COUNT_FIELD]) <= 1) return undefined;
  return {
    pid,
    parent: Number(fields[PARENT_FIELD]),
    group: Number(fields[GROUP_FIELD]),
    started: fields[START_TIME_FIELD]!,
    isMainThreadGone,
    ignoredSignals: Number(fields[IGNORED_SIGNALS_FIELD]),
  };
}
