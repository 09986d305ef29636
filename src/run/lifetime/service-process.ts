// The processes of one service, from its start until they have all gone.
import { JrError } from '../../diagnostics/error.js';
import { isStop, quietStop } from '../../diagnostics/stop.js';
import type { Recipe } from '../../model/justfile.js';
import { interruption, onSignal } from '../../system/process/signals.js';
import type { Supervisor } from '../../system/process/supervisor.js';
import type { Job } from '../execute/job.js';
import { type Probe, probeFor } from './readiness/probes.js';
import { ServiceSupervisor } from './service-supervisor.js';

/** `error` is what the body failed with, if it did. */
export function earlyEnd({ name, path }: Recipe, when: string, error: unknown): unknown {
  const ended = `service \`${path}\` ended ${when}`;
  if (error === undefined)
    return new JrError(`${ended}, with exit code 0`, {
      help: 'a service must stay in the foreground: leave out `&`, `--detach` and the like',
    });
  if (isStop(error)) return error;
  const { message, at, help, exitCode } = error as JrError;
  return new JrError(`${ended}: ${message.replace(`recipe \`${name}\``, 'it')}`, { at, help, exitCode });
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
    const probe = await probeFor(job, this.supervisor);
    this.exited = runBody().then(
      () => undefined,
      (error: unknown) => error,
    );
    try {
      await this.untilReady(job.recipe, probe);
    } catch (error) {
      await this.stop();
      throw this.interruption ?? error;
    }
    this.wasReady = true;
    this.endStart();
  }

  async stop(): Promise<void> {
    this.endStart();
    await this.supervisor.stop(quietStop('the service is no longer needed'), 'all');
    await this.exited;
    await this.supervisor.close();
    this.stopListening();
  }

  private async untilReady(recipe: Recipe, probe: Probe): Promise<void> {
    const { timeLimit } = recipe.extensions.service!;
    const abort = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    const giveUp = new Promise<never>((_, reject) => {
      void this.exited.then((error) => reject(earlyEnd(recipe, 'before it was ready', error)));
      timer = setTimeout(() => {
        const help = 'a time limit such as "5m" may follow the sign that it is ready';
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
