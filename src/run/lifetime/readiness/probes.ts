// The four ways to tell that a service is ready.
import { JrError } from '../../../diagnostics/error.js';
import { quietStop } from '../../../diagnostics/stop.js';
import type { Service } from '../../../model/service.js';
import { shellOf } from '../../../model/settings.js';
import { HOST } from '../../../system/platform.js';
import { newOwner } from '../../../system/process/command.js';
import { shellCall } from '../../../system/process/interpreters.js';
import { signalExitCode } from '../../../system/process/signals.js';
import { compileRegex } from '../../../system/regex.js';
import { sleep } from '../../../system/sleep.js';
import type { Job } from '../../execute/job.js';
import type { ServiceSupervisor } from '../service-supervisor.js';
import { LineFinder } from './lines.js';
import { isListening, localAddressesOf, obstacleTo, portOf } from './network.js';

export interface Probe {
  /** Why the service is not ready, as last seen. */
  readonly obstacle: string;
  /** Whether a server was up before the service started. Only a `command:` probe, or `reuse`, allows that. */
  readonly foundServer?: boolean;
  /** `signal` says that the answer is no longer wanted. */
  untilReady(signal: AbortSignal): Promise<void>;
}

const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 250;
/** How long the first request or command may take. Each that takes too long doubles the time for the next. */
const FIRST_PATIENCE_MS = 2000;
const RELEASE_MS = 5000;
const RELEASE_PAUSE_MS = 25;
const TOO_SLOW = quietStop('has not ended');

/** The ports that services have been started on, in this run or an earlier one under `--watch`. */
const usedPorts = new Set<number>();

/** Asks again and again, ever less often, until `check` finds no obstacle. */
class PollingProbe implements Probe {
  foundServer = false;

  constructor(
    public obstacle: string,
    private readonly check: (signal: AbortSignal) => Promise<string | undefined>,
  ) {}

  async untilReady(signal: AbortSignal): Promise<void> {
    for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
      await sleep(pause);
      signal.throwIfAborted();
      const obstacle = await this.check(signal);
      if (obstacle === undefined) return;
      this.obstacle = obstacle;
    }
  }
}

/**
 * jr would mistake any process that listens on the port for the service. A service that jr started earlier gets time to
 * free the port: a container's port belongs to a daemon, and a server that Ctrl-C has orphaned cannot be recognised
 * while it dies. Returns false if the port is taken and the service may reuse the server there.
 */
async function claimPort(job: Job, service: Service, port: number, hosts?: readonly string[]): Promise<boolean> {
  const deadline = Date.now() + (usedPorts.has(port) ? RELEASE_MS : 0);
  while (await isListening(port, hosts)) {
    if (Date.now() >= deadline) {
      if (service.reuses) return false;
      throw new JrError(`service \`${job.recipe.path}\` cannot start, because port ${port} is already in use`, {
        at: service.at,
        help: 'stop the program that listens on the port, or add `"reuse"` to `jr:service` to use the running server',
      });
    }
    await job.supervisor.unlessStopped(sleep(RELEASE_PAUSE_MS));
  }
  usedPorts.add(port);
  return true;
}

function portProbe(port: number): PollingProbe {
  const obstacle = `nothing listens on port ${port} of localhost`;
  return new PollingProbe(obstacle, async () => ((await isListening(port)) ? undefined : obstacle));
}

function urlProbe(url: URL): PollingProbe {
  const withoutPassword = url.origin + url.pathname;
  let patience = FIRST_PATIENCE_MS;
  return new PollingProbe(`${withoutPassword} does not answer`, async (signal) => {
    const request = new AbortController();
    const abort = (): void => request.abort();
    // A server may drop a request that came too early, or may answer every request slowly.
    const timer = setTimeout(abort, patience);
    signal.addEventListener('abort', abort);
    const obstacle = await obstacleTo(url, request.signal);
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
    if (request.signal.aborted) patience *= 2;
    return obstacle && `${withoutPassword} ${obstacle}`;
  });
}

async function lineProbe(supervisor: ServiceSupervisor, pattern: string): Promise<Probe> {
  const regex = await compileRegex(pattern);
  let isFound = false;
  const found = new Promise<void>((resolve) => {
    supervisor.tap = () => {
      const finder = new LineFinder(regex);
      return (chunk) => {
        isFound ||= finder.findsIn(chunk);
        if (isFound) resolve();
      };
    };
  });
  return { obstacle: `no line of its output matches \`${pattern}\``, untilReady: () => found };
}

/** Runs the command as a line of the service would, with no input and its output dropped. Returns what went wrong. */
async function obstacleOfCommand(job: Job, command: string, patience: number): Promise<string | undefined> {
  const { recipe, config, positionalArguments, supervisor } = job;
  const trailing = positionalArguments ? [recipe.name, ...positionalArguments] : [];
  const call = shellCall(shellOf(recipe.module.settings, config, HOST), command, trailing);
  const probe = {
    ...(await job.commandFor(call, command)),
    stdin: 'ignore',
    stdout: 'ignore',
    stderr: 'ignore',
  } as const;
  // The probe has an owner of its own, so that it can be stopped without the service.
  const owner = newOwner(undefined, undefined);
  const timer = setTimeout(() => supervisor.stopOwner(owner, TOO_SLOW), patience);
  try {
    const { code, signal } = await job.blame(supervisor.run(probe, owner));
    supervisor.throwIfStopped();
    return code === 0 ? undefined : `fails with exit code ${code ?? signalExitCode(signal!)}`;
  } catch (error) {
    if (error !== TOO_SLOW) throw error;
    return TOO_SLOW.message;
  } finally {
    clearTimeout(timer);
  }
}

async function commandProbe(job: Job, { reuses, timeLimit }: Service, command: string): Promise<Probe> {
  let patience = FIRST_PATIENCE_MS;
  const probe = new PollingProbe(`\`${command}\` ${TOO_SLOW.message}`, async () => {
    const obstacle = await obstacleOfCommand(job, command, patience);
    if (obstacle === TOO_SLOW.message) patience *= 2;
    return obstacle && `\`${command}\` ${obstacle}`;
  });
  // A slow answer must not make jr start a second server beside one that it may reuse.
  const first = Math.min(reuses ? 2 * FIRST_PATIENCE_MS : FIRST_PATIENCE_MS, timeLimit.milliseconds);
  probe.foundServer = (await obstacleOfCommand(job, command, first)) === undefined;
  return probe;
}

/** Call this just before the body starts. The call fails if the service's port is taken. */
export async function probeFor(job: Job, service: Service, supervisor: ServiceSupervisor): Promise<Probe> {
  const readiness = service.readiness!;
  switch (readiness.kind) {
    case 'port': {
      const foundServer = !(await claimPort(job, service, readiness.port));
      return Object.assign(portProbe(readiness.port), { foundServer });
    }
    case 'url': {
      const url = new URL(readiness.url);
      const foundServer = !(await claimPort(job, service, portOf(url), localAddressesOf(url)));
      return Object.assign(urlProbe(url), { foundServer });
    }
    case 'line':
      return lineProbe(supervisor, readiness.pattern);
    case 'command':
      return commandProbe(job, service, readiness.command);
  }
}
