// The four ways to tell that a service is ready.
import { JrError } from '../../../diagnostics/error.js';
import { shellOf } from '../../../model/settings.js';
import { HOST } from '../../../system/platform.js';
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
  /** `signal` says that the answer is no longer wanted. */
  untilReady(signal: AbortSignal): Promise<void>;
}

const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 250;
const FIRST_REQUEST_MS = 2000;
const RELEASE_MS = 5000;
const RELEASE_PAUSE_MS = 25;

/** The ports that services have been started on, in this run or an earlier one under `--watch`. */
const usedPorts = new Set<number>();

/** Asks again and again, ever less often, until `check` finds no obstacle. */
class PollingProbe implements Probe {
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
 * while it dies.
 */
async function claimPort(
  { recipe }: Job,
  supervisor: ServiceSupervisor,
  port: number,
  hosts?: readonly string[],
): Promise<void> {
  const deadline = Date.now() + (usedPorts.has(port) ? RELEASE_MS : 0);
  while (await isListening(port, hosts)) {
    if (Date.now() >= deadline)
      throw new JrError(`service \`${recipe.path}\` cannot start, because port ${port} is already in use`, {
        at: recipe.extensions.service!.at,
        help: 'stop what is listening there, or use it as it is with `--no-deps`',
      });
    await supervisor.unlessStopped(sleep(RELEASE_PAUSE_MS));
  }
  usedPorts.add(port);
}

function portProbe(port: number): Probe {
  const obstacle = `nothing listens on port ${port} of localhost`;
  return new PollingProbe(obstacle, async () => ((await isListening(port)) ? undefined : obstacle));
}

function urlProbe(url: URL): Probe {
  const withoutPassword = url.origin + url.pathname;
  let patience = FIRST_REQUEST_MS;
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

/** The command runs as a line of the service would, with no input and its output dropped. */
function commandProbe(job: Job, command: string): Probe {
  const { recipe, config, positionalArguments } = job;
  const trailing = positionalArguments ? [recipe.name, ...positionalArguments] : [];
  const call = shellCall(shellOf(recipe.module.settings, config, HOST), command, trailing);
  return new PollingProbe(`\`${command}\` has not ended`, async () => {
    const { code, signal } = await job.spawn({ ...call, stdin: 'ignore' }, true);
    return code === 0 ? undefined : `\`${command}\` fails with exit code ${code ?? signalExitCode(signal!)}`;
  });
}

/** Call this just before the body starts. The call fails if the service's port is taken. */
export async function probeFor(job: Job, supervisor: ServiceSupervisor): Promise<Probe> {
  const { readiness } = job.recipe.extensions.service!;
  switch (readiness.kind) {
    case 'port':
      await claimPort(job, supervisor, readiness.port);
      return portProbe(readiness.port);
    case 'url': {
      const url = new URL(readiness.url);
      await claimPort(job, supervisor, portOf(url), localAddressesOf(url));
      return urlProbe(url);
    }
    case 'line':
      return lineProbe(supervisor, readiness.pattern);
    case 'command':
      return commandProbe(job, readiness.command);
  }
}
