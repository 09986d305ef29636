// Recipes share jr's process group so that they own the terminal. Their descendants therefore
// cannot be signalled as a group, and are found in the process table instead.
import { readdirSync, readFileSync } from 'node:fs';
import { joinPath } from '../files/paths.js';
import { orUndefined } from '../os-error.js';
import { HOST } from '../platform.js';
import { PROCESSES } from '../runtime.js';
import { MARK_VARIABLE, type Owner } from './command.js';
import { linuxProcess, type ProcessEntry } from './entry.js';
import { findSystemTool } from './which.js';
import { systemDirectory } from './windows/machine.js';

/** One `-o` for each column, because FreeBSD takes all that follows the first `=` for a heading. */
const PS_ARGUMENTS = ['-A', '-o', 'pid=', '-o', 'ppid=', '-o', 'pgid=', '-o', 'stat=', '-o', 'lstart='];

/** Reads the output of `ps`. */
export function parseProcessList(text: string): ProcessEntry[] {
  return [...text.matchAll(/^ *(\d+) +(\d+) +(\d+) +[^Z\s]\S* +(.*)$/gm)].map(([, pid, parent, group, started]) => ({
    pid: Number(pid),
    parent: Number(parent),
    group: Number(group),
    started: started!,
  }));
}

export function tableFromPs(): ProcessEntry[] {
  return parseProcessList(orUndefined(() => PROCESSES.runTool(findSystemTool('ps') ?? 'ps', PS_ARGUMENTS)) ?? '');
}

/** Empty on Windows, where `taskkill` finds the descendants, and wherever the table cannot be read. */
export function processTable(): ProcessEntry[] {
  if (HOST === 'windows') return [];
  if (HOST !== 'linux') return tableFromPs();
  const names = orUndefined(() => readdirSync('/proc')) ?? [];
  return names.filter((name) => /^\d+$/.test(name)).flatMap((name) => linuxProcess(Number(name)) ?? []);
}

export function exists(pid: number): boolean {
  return orUndefined(() => process.kill(pid, 0)) ?? false;
}

/** Only a thread that is still there shows the environment. */
function environmentOf({ pid, isMainThreadGone }: ProcessEntry): string | undefined {
  const thread = isMainThreadGone ? readdirSync(`/proc/${pid}/task`).find((id) => id !== String(pid)) : pid;
  return thread === undefined ? undefined : readFileSync(`/proc/${thread}/environ`, 'latin1');
}

function ownerByMark(entry: ProcessEntry, marks: ReadonlyMap<string, Owner>): Owner | undefined {
  const variables = orUndefined(() => environmentOf(entry))?.split('\0');
  const value = variables?.find((variable) => variable.startsWith(`${MARK_VARIABLE}=`));
  return value
    ?.match(/\[[^\]]*\]/g)
    ?.map((mark) => marks.get(mark))
    .find(Boolean);
}

/** Windows has no signals: the process and its descendants just end. */
export function sendSignal(pid: number, signal: NodeJS.Signals): void {
  if (HOST === 'windows') {
    const taskkill = joinPath(systemDirectory(process.env), 'taskkill.exe');
    orUndefined(() => PROCESSES.runTool(taskkill, ['/pid', String(pid), '/t', '/f']));
  }
  // On Windows this ends the process itself if `taskkill` has failed.
  orUndefined(() => process.kill(pid, signal));
}

/** A process of a tree. Only its id is known if the table does not have it. */
export interface Member extends Partial<ProcessEntry> {
  readonly pid: number;
  readonly owner: Owner;
}

/** Some processes and all that descend from them. A member stays one after its parent has gone. */
export class ProcessTree {
  constructor(
    private members: readonly Member[],
    private readonly marks: ReadonlyMap<string, Owner> = new Map(),
    private readonly readTable: () => ProcessEntry[] = processTable,
  ) {}

  /** Looks again, and returns the members that are alive. Each comes after its parent. */
  survey(): readonly Member[] {
    const seeksMarks = HOST === 'linux' && this.marks.size > 0;
    if (this.members.length === 0 && !seeksMarks) return [];
    const table = this.readTable();
    const known = new Map(this.members.map((member) => [member.pid, member]));
    const found = new Map<number | undefined, Member>();
    // The table may be empty or partial, so the system is asked about the members that it cannot vouch for.
    for (const member of this.members) {
      if ((member.started === undefined || table.length === 0) && exists(member.pid)) found.set(member.pid, member);
    }
    for (const entry of table) {
      const member = known.get(entry.pid);
      const isKnown = member && (member.started ?? entry.started) === entry.started;
      const owner = isKnown ? member.owner : seeksMarks && ownerByMark(entry, this.marks);
      if (owner) found.set(entry.pid, { ...entry, owner });
    }
    const members = [...found.values()].filter(({ parent }) => !found.has(parent));
    const listed = new Set(members.map(({ pid }) => pid));
    // An array's iterator also visits what is added on the way.
    for (const { pid, owner } of members) {
      for (const entry of table) {
        if (entry.parent !== pid) continue;
        if (!listed.has(entry.pid)) members.push({ ...entry, owner });
        listed.add(entry.pid);
      }
    }
    return (this.members = members);
  }
}
