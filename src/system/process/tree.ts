// Recipes share jr's process group so that they own the terminal. Their descendants therefore
// cannot be signalled as a group, and are found in the process table instead.
import { readdirSync, readFileSync } from 'node:fs';
import { joinPath } from '../files/paths.js';
import { orUndefined } from '../os-error.js';
import { HOST } from '../platform.js';
import { PROCESSES } from '../runtime.js';
import { sleep } from '../sleep.js';
import { linuxProcess, type ProcessEntry } from './entry.js';
import { findSystemTool } from './which.js';
import { systemDirectory } from './windows/machine.js';

/** The variable that marks the processes of a stoppable run, and so finds those whose parent has gone. */
export const MARK_VARIABLE = 'JR_RUN';

/** One `-o` for each column, because FreeBSD takes all that follows the first `=` for a heading. */
const PS_ARGUMENTS = ['-A', '-o', 'pid=', '-o', 'ppid=', '-o', 'stat=', '-o', 'lstart='];

/** Reads the output of `ps`. */
export function parseProcessList(text: string): ProcessEntry[] {
  return [...text.matchAll(/^ *(\d+) +(\d+) +[^Z\s]\S* +(.*)$/gm)].map(([, pid, parent, started]) => ({
    pid: Number(pid),
    parent: Number(parent),
    started: started!,
  }));
}

export function tableFromPs(): ProcessEntry[] {
  return parseProcessList(orUndefined(() => PROCESSES.runTool(findSystemTool('ps') ?? 'ps', PS_ARGUMENTS)) ?? '');
}

/** Empty on Windows, where `taskkill` finds the descendants, and wherever the table cannot be read. */
function processTable(): ProcessEntry[] {
  if (HOST === 'windows') return [];
  if (HOST !== 'linux') return tableFromPs();
  const names = orUndefined(() => readdirSync('/proc')) ?? [];
  return names.filter((name) => /^\d+$/.test(name)).flatMap((name) => linuxProcess(Number(name)) ?? []);
}

function exists(pid: number): boolean {
  return orUndefined(() => process.kill(pid, 0)) ?? false;
}

/** Only a thread that is still there shows the environment. */
function environmentOf({ pid, isMainThreadGone }: ProcessEntry): string | undefined {
  const thread = isMainThreadGone ? readdirSync(`/proc/${pid}/task`).find((id) => id !== String(pid)) : pid;
  return thread === undefined ? undefined : readFileSync(`/proc/${thread}/environ`, 'latin1');
}

function carriesMark(entry: ProcessEntry, marks: readonly string[]): boolean {
  const variables = orUndefined(() => environmentOf(entry))?.split('\0');
  const value = variables?.find((variable) => variable.startsWith(`${MARK_VARIABLE}=`));
  return value !== undefined && marks.some((mark) => value.includes(mark));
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

/** Some processes and all that descend from them. A member stays one after its parent has gone. */
export class ProcessTree {
  private members = new Map<number, string | undefined>();

  constructor(
    roots: readonly number[],
    private readonly marks: readonly string[] = [],
    private readonly readTable: () => ProcessEntry[] = processTable,
  ) {
    for (const pid of roots) this.members.set(pid, undefined);
  }

  /** Looks again, and returns the members that are alive. */
  survey(): number[] {
    const table = this.readTable();
    const alive = new Map<number, string | undefined>();
    // The table may be empty or partial, so the system is asked about the members that it cannot vouch for.
    for (const [pid, started] of this.members) {
      if ((started === undefined || table.length === 0) && exists(pid)) alive.set(pid, started);
    }
    const seeksMarks = HOST === 'linux' && this.marks.length > 0;
    for (const entry of table) {
      const { pid, started } = entry;
      const known = this.members.has(pid) && (this.members.get(pid) ?? started) === started;
      if (known || (seeksMarks && carriesMark(entry, this.marks))) alive.set(pid, started);
    }
    // A Map's iterator also visits what is added on the way.
    for (const ancestor of alive.keys()) {
      for (const { pid, parent, started } of table) if (parent === ancestor) alive.set(pid, started);
    }
    this.members = alive;
    return [...alive.keys()];
  }
}

const GRACE_MS = 2000;
const POLL_MS = 20;

/** Waits until the tree is gone, for at most the grace period. `eachTime` is done to the members that are left. */
async function outlast(tree: ProcessTree, eachTime?: (pid: number) => void): Promise<void> {
  const deadline = Date.now() + GRACE_MS;
  for (let alive = tree.survey(); alive.length > 0 && Date.now() < deadline; alive = tree.survey()) {
    for (const pid of alive) eachTime?.(pid);
    await sleep(POLL_MS);
  }
}

/** TERM and a grace period. Processes that appear meanwhile are spared: they are how a TERM handler tidies up. */
export function terminateTree(tree: ProcessTree): Promise<void> {
  for (const pid of tree.survey()) sendSignal(pid, 'SIGTERM');
  return outlast(tree);
}

/** TERM, a grace period, then KILL. It gives up on processes that even KILL does not end, such as another user's. */
export async function stopTree(tree: ProcessTree): Promise<void> {
  await terminateTree(tree);
  await outlast(tree, (pid) => sendSignal(pid, 'SIGKILL'));
}
