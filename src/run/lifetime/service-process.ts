// The processes of one service, from its start until they have all gone.
import { JrError } from '../../diagnostics/error.js';
import { isStop, quietStop } from '../../diagnostics/stop.js';
import type { Recipe } from '../../model/justfile.js';
import type { Service } from '../../model/service.js';
import { interruption, onSignal } from '../../system/process/signals.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import { sleep } from '../../system/sleep.js';
import type { Job } from '../execute/job.js';
import { decide } from '../execute/progress.js';
import { type Probe, probeFor } from './readiness/probes.js';
import { ServiceSupervisor } from './service-supervisor.js';

/** A service that finds its address taken has ended by this time. */
const PROOF_MS = 3000;

/** `error` is what the body failed with, if it did. */
export function earlyEnd({ name, path }: Recipe, when: string, error: unknown): unknown {
  const ended = `service \`${path}\` ended ${when}`;
  if (error === undefined)
    return new JrError(`${ended}, with exit code 0`, {
      help: 'a service must stay in the foreground: leave out `&`, `--detach` and the like',
    });
  if (isStop(error)) return error;
  const { message, at, failedLine, help, exitCode } = error as JrError;
  return new JrError(`${ended}: ${message.replace(`recipe \`${name}\``, 'it')}`, { at, failedLine, help, exitCode });
}

function warnOfOtherServer({ config, channel, label }: Job): void {
  if (config.quiet) return;
  const wait = `its dependants wait until the service has run for ${PROOF_MS / 1000}s`;
  channel.warn(
    `warning: the readiness check of service \`${label}\` passes before the service has started, so ${wait}`,
  );
  channel.warn('help: another server may be running; stop it, or add `"reuse"` to `jr:service` to use that server');
}

export class ServiceProcess {
  /** The service has its own supervisor, so that it can be stopped alone, and after its dependants. */
  readonly supervisor: ServiceSupervisor;
  /** The first signal to jr sets this. The service gets the same signal. */
  interruption: JrError | undefined;
  /** Resolves when `interruption` is set. */
  readonly signalled: Promise<void>;
  /** Settles when the body has ended, with its error if it has one. */
  exited: Promise<unknown> = Promise.resolve();
  /** Whether a server that was up already takes the service's place. */
  isReused = false;

  private wasReady = false;
  private readonly stopListening: () => void;
  private endStart!: () => void;

  /**
   * `parent` is the supervisor of the task that waits for the service. Until the service is ready, it stops with
   * `parent`.
   */
  constructor(parent: Supervisor) {
    this.supervisor = new ServiceSupervisor({ ...parent.options, marksProcesses: true });
    parent
      .unlessStopped(new Promise<void>((resolve) => (this.endStart = resolve)))
      .catch((reason: JrError) => this.supervisor.stop(reason, 'all'));
    let noteSignal: () => void;
    this.signalled = new Promise((resolve) => (noteSignal = resolve));
    this.stopListening = onSignal((signal) => {
      this.interruption ??= interruption(signal);
      noteSignal();
      if (!this.wasReady) void this.supervisor.stop(this.interruption, 'all');
      return false;
    });
  }

  get wasSignalled(): boolean {
    return this.interruption !== undefined;
  }

  /**
   * Returns once the service is ready. If the start fails, the error is thrown after the service's processes have gone.
   */
  async start(job: Job, runBody: () => Promise<unknown>): Promise<void> {
    const service = (await job.extensions()).service!;
    const probe = await probeFor(job, service, this.supervisor);
    this.isReused = service.reuses && probe.foundServer === true;
    if (this.isReused) this.standIn(job);
    else {
      if (probe.foundServer) warnOfOtherServer(job);
      this.exited = runBody().then(
        () => undefined,
        (error: unknown) => error,
      );
    }
    try {
      const proof = probe.foundServer && !this.isReused ? PROOF_MS : 0;
      await Promise.all([this.untilReady(job.recipe, service, probe), this.untilUpFor(proof, job.recipe)]);
    } catch (error) {
      await this.stop();
      throw this.interruption ?? error;
    }
    this.wasReady = true;
    this.supervisor.noteDescendants();
    this.endStart();
  }

  async stop(): Promise<void> {
    this.endStart();
    await this.supervisor.stop(quietStop('the service is no longer needed'), 'all');
    await this.exited;
    await this.supervisor.close();
    this.stopListening();
  }

  /** A server that jr has not started counts as running until it is no longer needed. */
  private standIn({ progress, config, channel, label }: Job): void {
    this.exited = this.supervisor.unlessStopped(new Promise(() => undefined)).catch(() => undefined);
    decide(progress, 'skip', 'a server is already running');
    if (!config.quiet) channel.warn(`not starting service \`${label}\`: reusing the server that is already running`);
  }

  private async untilUpFor(milliseconds: number, recipe: Recipe): Promise<void> {
    if (milliseconds === 0) return;
    const ended = this.exited.then((error) => Promise.reject(earlyEnd(recipe, 'before it was ready', error)));
    await this.supervisor.unlessStopped(Promise.race([sleep(milliseconds), ended]));
  }

  private async untilReady(recipe: Recipe, { timeLimit }: Service, probe: Probe): Promise<void> {
    const abort = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    const giveUp = new Promise<never>((_, reject) => {
      void this.exited.then((error) => reject(earlyEnd(recipe, 'before it was ready', error)));
      timer = setTimeout(() => {
        const help = 'to wait longer, add a time limit such as `"5m"` to `jr:service`, after the readiness check';
        reject(
          new JrError(`service \`${recipe.path}\` was not ready after ${timeLimit.text}: ${probe.obstacle}`, { help }),
        );
      }, timeLimit.milliseconds);
    });
    try {
      await this.supervisor.unlessStopped(Promise.race([probe.untilReady(abort.signal), giveUp]));
    } finally {
      clearTimeout(timer);
      abort.abort();
    }
  }
}
