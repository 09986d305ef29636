import type { JrError } from '../../diagnostics/error.js';
import { inheritedDescriptors } from './descriptors.js';
import { log } from '../output.js';
import { hasInfoSignal, HOST } from '../platform.js';
import type { Exit } from './api.js';
import { isSignalLogKept, keepSignalLog, lastDeliveryTo, signalsNoted } from './signal-log.js';
import { stopTree } from './stop.js';
import { Termination } from './termination.js';
import { type Member, ProcessTree } from './tree.js';
import { invokedAs } from '../runtime.js';
import { type FatalSignal, interruption, onSignal } from './signals.js';
import { type Command, MARK_VARIABLE, type Owner } from './command.js';
import { hearLateSignals } from './late-signals.js';
import { launchFailure } from './launch-failure.js';
import { lacksPipes, makePipes } from './pipes.js';
import { launch } from './spawn.js';

export interface SupervisorOptions {
  /** Marks the environment of every process, so that `stop` also finds those that have left their parent. */
  readonly marksProcesses?: boolean;
  readonly verbose?: boolean;
}

/** Whether a stop is for the recipes that are running, or also for what finished ones have left in the background. */
type Reach = 'running' | 'all';

interface Running extends Member {
  readonly command: Command;
  /** Set once jr has had a SIGTERM to pass on. */
  termination?: Termination;
  /** Set once a signal has begun the grace of a recipe with `jr:grace`. */
  stopping?: Promise<void>;
}

interface Stop {
  readonly reason: JrError;
  readonly stopping: Promise<void>;
}

const NO_OWNER: Owner = { id: 0, name: undefined, grace: undefined };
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
  private readonly running = new Set<Running>();
  /** The owners whose processes have been marked, by their marks. */
  private readonly marks = new Map<string, Owner>();
  private readonly children = new Set<Supervisor>();
  private parent: Supervisor | undefined;
  private readonly onStop = new Set<() => void>();
  private readonly stoppedOwners = new Map<Owner, Stop>();
  /** The descendants that `noteDescendants` has seen. */
  private descendants: readonly Member[] = [];
  private stopping: Promise<void> | undefined;
  private reach: Reach | undefined;
  private holds = 0;
  private release: (() => void) | undefined;

  constructor(readonly options: SupervisorOptions = {}) {
    // Now, before a watcher or a hash has descriptors open that could be taken for inherited ones.
    inheritedDescriptors();
  }

  /** Runs a command to its end. `owner` groups the commands of one recipe. */
  async run(command: Command, owner: Owner = NO_OWNER): Promise<Exit> {
    (this.parent ?? this).listen();
    while (lacksPipes(command)) await makePipes();
    this.throwIfStopped();
    this.throwIfOwnerStopped(owner);
    const isMarked = this.options.marksProcesses || owner.grace !== undefined || owner.hasTimeLimit;
    // An outer jr signals this one's processes itself.
    if (isMarked || process.env[MARK_VARIABLE]) keepSignalLog();
    const launchedAt = Date.now();
    const child = launch(isMarked ? this.marked(command, owner) : command);
    const entry: Running = { pid: child.pid!, command, owner };
    if (child.pid !== undefined) this.running.add(entry);
    try {
      const exit = await child.exited.catch((error: unknown) => Promise.reject(launchFailure(command, error)));
      await entry.termination?.finish();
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
      await entry.stopping;
      this.running.delete(entry);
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

  /** A supervisor that stops with this one, until another adopts it. It leaves signals to its parent's owner. */
  child(): Supervisor {
    const child = new Supervisor(this.options);
    child.stopReason = this.stopReason;
    this.adopt(child);
    return child;
  }

  adopt(child: Supervisor): void {
    child.parent?.children.delete(child);
    child.parent = this;
    this.children.add(child);
  }

  /** Ends the process trees of recipes, and refuses new commands. */
  stop(reason: JrError, reach: Reach): Promise<void> {
    if (this.reach === 'all' || this.reach === reach) return this.stopping!;
    const family = [this, ...this.children];
    const running = family.flatMap((each) => [...each.running]);
    const isReached = (owner: Owner): boolean => reach === 'all' || running.some((entry) => entry.owner === owner);
    const marks = family.flatMap((each) => [...each.marks]).filter(([, owner]) => isReached(owner));
    const seen = family.flatMap((each) => each.descendants).filter(({ owner }) => isReached(owner));
    const stopping = stopTree(new ProcessTree([...seen, ...running], new Map(marks)));
    for (const each of family) {
      each.stopReason ??= reason;
      each.reach = reach;
      each.stopping = each.stopping?.then(() => stopping) ?? stopping;
      for (const notify of each.onStop) notify();
    }
    return this.stopping!;
  }

  /** Ends the process trees of one recipe, and refuses its further commands. The rest of the run goes on. */
  stopOwner(owner: Owner, reason: JrError): void {
    if (!this.stoppedOwners.has(owner))
      this.stoppedOwners.set(owner, { reason, stopping: this.stopProcessesOf(owner) });
  }

  /** Waits until the processes that `stopOwner` has stopped are gone, and then lets the owner run commands again. */
  async resumeOwner(owner: Owner): Promise<void> {
    await this.stoppedOwners.get(owner)?.stopping;
    this.stoppedOwners.delete(owner);
  }

  /**
   * Notes what the running commands have started, so that `stop` finds it after Ctrl-C has ended its parent. Linux
   * needs no such note, but macOS hides the environment of some programs, and with it their marks.
   */
  noteDescendants(): void {
    if (HOST !== 'linux' && HOST !== 'windows')
      this.descendants = new ProcessTree([...this.descendants, ...this.running]).survey();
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
    for (const child of this.children) await child.settled();
  }

  /** Leaves signals to others. */
  async close(): Promise<void> {
    await this.settled();
    this.release?.();
    this.release = undefined;
  }

  private throwIfOwnerStopped(owner: Owner): void {
    const stop = this.stoppedOwners.get(owner);
    if (stop) throw stop.reason;
  }

  private stopProcessesOf(owner: Owner): Promise<void> {
    const running = [...this.running].filter((entry) => entry.owner === owner);
    return stopTree(new ProcessTree(running, new Map([...this.marks].filter(([, each]) => each === owner))));
  }

  /** Marks add up, so that an outer jr still finds the processes of an inner one. */
  private marked(command: Command, owner: Owner): Command {
    const mark = `[${this.id}:${owner.id}]`;
    this.marks.set(mark, owner);
    return { ...command, env: { ...command.env, [MARK_VARIABLE]: (process.env[MARK_VARIABLE] ?? '') + mark } };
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
    const running = [this, ...this.children].flatMap((each) => [...each.running]);
    const rows = running.map(({ pid, command }) => `\n${pid}: ${[command.program, ...command.args].join(' ')}`);
    return `${invokedAs()} ${process.pid}: ${rows.length} running${rows.join('')}`;
  }

  private handle(signal: FatalSignal): boolean {
    // A terminal that closes may send SIGHUP twice, once through its shell and once through the system.
    if (signal !== 'SIGHUP' || this.interrupts === 0) this.interrupts++;
    if (this.running.size === 0 && !this.stopping) {
      if (this.holds > 0) void this.stop(interruption(signal), 'running');
      return this.holds > 0;
    }
    this.caught ??= signal;
    if (!this.stopping) for (const entry of this.running) this.passOn(signal, entry);
    if (signal === 'SIGHUP' && this.holds > 0 && isSignalLogKept() && !this.stopping) void this.stopUnlessHungUp();
    return true;
  }

  /** If jr is the terminal's own command, only jr hears that the terminal has closed, and its recipes would go on. */
  private async stopUnlessHungUp(): Promise<void> {
    await signalsNoted();
    if ([...this.running].some((entry) => lastDeliveryTo(entry) === undefined))
      await this.stop(interruption('SIGHUP'), 'running');
  }

  /** The terminal sends the other signals to the whole process group, so as a rule only SIGTERM is passed on. */
  protected passOn(signal: FatalSignal, entry: Running): void {
    if (entry.owner.grace) entry.stopping ??= this.stopProcessesOf(entry.owner);
    else if (signal === 'SIGTERM') (entry.termination ??= new Termination(entry, this.options.verbose)).passOn();
  }
}
