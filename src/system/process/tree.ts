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

const MARKED_ROW = new RegExp(`^ *(\\d+) .* ${MARK_VARIABLE}=(\\S+)`, 'gm');

/** Reads the output of `ps`. */
export function parseProcessList(text: string): ProcessEntry[] {
  return [...text.matchAll(/^ *(\d+) +(\d+) +(\d+) +[^Z\s]\S* +(.*)$/gm)].map(([, pid, parent, group, started]) => ({
    pid: Number(pid),
    parent: Number(parent),
    group: Number(group),
    started: started!,
  }));
}

function runPs(args: readonly string[]): string {
  return orUndefined(() => PROCESSES.runTool(findSystemTool('ps') ?? 'ps', args)) ?? '';
}

export function tableFromPs(): ProcessEntry[] {
  return parseProcessList(runPs(PS_ARGUMENTS));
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

/** Returns the marks of a process, as the value of their variable. */
type MarkReader = (entry: ProcessEntry) => string | undefined;

function marksFromProc(entry: ProcessEntry): string | undefined {
  const variables = orUndefined(() => environmentOf(entry))?.split('\0');
  return variables?.find((variable) => variable.startsWith(`${MARK_VARIABLE}=`));
}

/** With BSD's `e`, `ps` lists the environment of each process after its command. */
function marksFromPs(): MarkReader {
  const rows = runPs(['xeww', '-o', 'pid=', '-o', 'command=']).matchAll(MARKED_ROW);
  const marks = new Map(Array.from(rows, ([, pid, value]) => [Number(pid), value]));
  return ({ pid }) => marks.get(pid);
}

function ownerByMark(value: string | undefined, marks: ReadonlyMap<string, Owner>): Owner | undefined {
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
    const seeksMarks = HOST !== 'windows' && this.marks.size > 0;
    if (this.members.length === 0 && !seeksMarks) return [];
    const table = this.readTable();
    const marksOf = HOST === 'linux' || !seeksMarks ? marksFromProc : marksFromPs();
    const known = new Map(this.members.map((member) => [member.pid, member]));
    const found = new Map<number | undefined, Member>();
    // The table may be empty or partial, so the system is asked about the members that it cannot vouch for.
    for (const member of this.members) {
      if ((member.started === undefined || table.length === 0) && exists(member.pid)) found.set(member.pid, member);
    }
    for (const entry of table) {
      const member = known.get(entry.pid);
      const isKnown = member && (member.started ?? entry.started) === entry.started;
      const owner = isKnown ? member.owner : seeksMarks && ownerByMark(marksOf(entry), this.marks);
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
