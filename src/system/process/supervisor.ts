import type { JrError } from '../../diagnostics/error.js';
import { inheritedDescriptors } from './descriptors.js';
import { log } from '../output.js';
import { hasInfoSignal, HOST } from '../platform.js';
import type { Exit } from './api.js';
import { MARK_VARIABLE, ProcessTree, sendSignal, stopTree, terminateTree } from './tree.js';
import { invokedAs } from '../runtime.js';
import { type FatalSignal, interruption, onSignal } from './signals.js';
import type { Command } from './command.js';
import { hearLateSignals } from './late-signals.js';
import { launchFailure } from './launch-failure.js';
import { lacksPipes, makePipes } from './pipes.js';
import { launch } from './spawn.js';

export interface SupervisorOptions {
  /** Marks the environment of every process, so that `stop` also finds those that have left their parent. */
  readonly marksProcesses?: boolean;
  readonly verbose?: boolean;
}

interface Running {
  readonly command: Command;
  readonly owner: number;
  /** Once TERM has been forwarded: the descendants to which it is still owed. */
  descendants?: ProcessTree;
}

interface Stop {
  readonly reason: JrError;
  readonly stopping: Promise<void>;
}

const SURVEY_MS = 50;
/** A command that succeeds sooner than this is not taken for one that a signal has cut short. */
const BRIEF_MS = 10;
let supervisors = 0;

/** Runs the processes of one run, and decides what signals and requests to stop mean for them. */
export class Supervisor {
  /** The first signal that arrived while a process was running, unless it has been forgiven. */
  caught: FatalSignal | undefined;
  /** How many fatal signals have arrived and not been forgiven. */
  interrupts = 0;
  /** Why the run was stopped, if it was. */
  stopReason: JrError | undefined;

  private readonly id = `${process.pid}.${Date.now().toString(36)}.${supervisors++}`;
  private readonly running = new Map<number, Running>();
  private readonly onStop = new Set<() => void>();
  private readonly stoppedOwners = new Map<number, Stop>();
  private stopping: Promise<void> | undefined;
  private holds = 0;
  private release: (() => void) | undefined;

  constructor(readonly options: SupervisorOptions = {}) {
    // Now, before a watcher or a hash has descriptors open that could be taken for inherited ones.
    inheritedDescriptors();
  }

  /** Runs a command to its end. `owner` groups the commands of one recipe. */
  async run(command: Command, owner: number = 0): Promise<Exit> {
    this.listen();
    while (lacksPipes(command)) await makePipes();
    this.throwIfStopped();
    this.throwIfOwnerStopped(owner);
    const launchedAt = Date.now();
    const child = launch(this.options.marksProcesses ? this.marked(command, owner) : command);
    const entry: Running = { command, owner };
    if (child.pid !== undefined) this.running.set(child.pid, entry);
    try {
      const exit = await child.exited.catch((error: unknown) => Promise.reject(launchFailure(command, error)));
      if (entry.descendants) await terminateTree(entry.descendants);
      if (typeof command.stdout !== 'string' || typeof command.stderr !== 'string')
        await this.unlessStopped(child.delivered());
      // A signal that came just before the exit may be reported after it, and must be seen before the next command starts.
      if (exit.code === 0 && Date.now() - launchedAt < BRIEF_MS) await new Promise(setImmediate);
      else await hearLateSignals();
      this.throwIfOwnerStopped(owner);
      return exit;
    } finally {
      await this.stopping;
      await this.stoppedOwners.get(owner)?.stopping;
      this.running.delete(child.pid!);
    }
  }

  /** Forgets the signal, as a `-` line or `[continue]` asks. */
  forgive(): void {
    this.caught = undefined;
    this.interrupts = 0;
  }

  /** Until the result is called, a signal stops the run instead of ending jr, so that clean-up can follow. */
  hold(): () => void {
    this.listen();
    this.holds++;
    return () => void this.holds--;
  }

  /** Ends the process trees of the recipes that are running, or of every recipe so far, and refuses new commands. */
  stop(reason: JrError, reach: 'running' | 'all'): Promise<void> {
    if (this.stopping) return this.stopping;
    this.stopReason = reason;
    const marks = reach === 'all' ? [`[${this.id}:`] : [...this.running.values()].map(({ owner }) => this.mark(owner));
    this.stopping = stopTree(new ProcessTree([...this.running.keys()], this.options.marksProcesses ? marks : []));
    for (const notify of this.onStop) notify();
    return this.stopping;
  }

  /** Ends the process trees of one recipe, and refuses its further commands. The rest of the run goes on. */
  stopOwner(owner: number, reason: JrError): void {
    if (this.stoppedOwners.has(owner)) return;
    const pids = [...this.running].filter(([, entry]) => entry.owner === owner).map(([pid]) => pid);
    const marks = this.options.marksProcesses ? [this.mark(owner)] : [];
    this.stoppedOwners.set(owner, { reason, stopping: stopTree(new ProcessTree(pids, marks)) });
  }

  throwIfStopped(): void {
    if (this.stopReason) throw this.stopReason;
  }

  /** Waits for `work`, but no longer than the run lasts. */
  unlessStopped<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(this.stopReason);
      if (this.stopReason) giveUp();
      this.onStop.add(giveUp);
      work.then(resolve, reject).finally(() => this.onStop.delete(giveUp));
    });
  }

  /** Waits for a stop that is under way. */
  async settled(): Promise<void> {
    await this.stopping;
    for (const { stopping } of this.stoppedOwners.values()) await stopping;
  }

  /** Leaves signals to others. */
  async close(): Promise<void> {
    await this.settled();
    this.release?.();
    this.release = undefined;
  }

  private throwIfOwnerStopped(owner: number): void {
    const stop = this.stoppedOwners.get(owner);
    if (stop) throw stop.reason;
  }

  private mark(owner: number): string {
    return `[${this.id}:${owner}]`;
  }

  /** Marks add up, so that an outer jr still finds the processes of an inner one. */
  private marked(command: Command, owner: number): Command {
    return {
      ...command,
      env: { ...command.env, [MARK_VARIABLE]: (process.env[MARK_VARIABLE] ?? '') + this.mark(owner) },
    };
  }

  private listen(): void {
    if (this.release) return;
    const stopHandling = onSignal((signal) => this.handle(signal));
    const report = (): void => log(this.status());
    if (hasInfoSignal(HOST)) process.on('SIGINFO', report);
    this.release = (): void => {
      stopHandling();
      process.off('SIGINFO', report);
    };
  }

  private status(): string {
    const rows = [...this.running].map(
      ([pid, { command }]) => `\n${pid}: ${[command.program, ...command.args].join(' ')}`,
    );
    return `${invokedAs()} ${process.pid}: ${rows.length} running${rows.join('')}`;
  }

  private handle(signal: FatalSignal): boolean {
    this.interrupts++;
    if (this.running.size === 0 && !this.stopping) {
      if (this.holds > 0) void this.stop(interruption(signal), 'running');
      return this.holds > 0;
    }
    this.caught ??= signal;
    // The terminal sends the other signals to the whole process group, so children have them already.
    if (signal === 'SIGTERM') for (const [pid, entry] of this.running) this.forwardTermination(pid, entry);
    return true;
  }

  /** The command gets the signal first and may pass it on itself. `run` sends it to descendants that outlive the command. */
  private forwardTermination(pid: number, entry: Running): void {
    if (this.options.verbose) log(`${invokedAs()}: sending SIGTERM to child process ${pid}`);
    const tree = (entry.descendants ??= new ProcessTree([pid]));
    tree.survey();
    sendSignal(pid, 'SIGTERM');
    const timer = setInterval(() => (this.running.has(pid) ? tree.survey() : clearInterval(timer)), SURVEY_MS);
  }
}
