import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { quote } from '../../src/builtins/strings.js';

export type Argv = readonly string[];

const WARM_UP_ROUNDS = 3;
const GNU_TIME = '/usr/bin/time';

/** NODE_EXTRA_CA_CERTS adds tens of milliseconds to every Node start. npm's variables would change what `npm run` does. */
function environment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(?:NODE_|npm_|JUST_)/i.test(name)));
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

/**
 * Whole-process times in milliseconds: for each command, one for each round. The commands take turns,
 * so that a slow moment hits them all. Bash holds the clock, because starting a process from Node
 * takes long enough to flatter every ratio.
 */
export function timeInTurns(commands: readonly Argv[], rounds: number, cwd: string): number[][] {
  const turns = commands.map(
    (argv) => `a=$EPOCHREALTIME; ${argv.map(quote).join(' ')} >/dev/null 2>&1 || exit; echo $a $EPOCHREALTIME`,
  );
  const script = `LC_NUMERIC=C; for ((round = 0; round < ${WARM_UP_ROUNDS + rounds}; round++)); do\n${turns.join('\n')}\ndone`;
  const { stdout, status } = spawnSync('bash', ['-c', script], {
    cwd,
    env: environment(),
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const times = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number))
    .map(([start, end]) => (end! - start!) * 1000);
  if (status !== 0 || times.some(Number.isNaN))
    throw new Error(`a command failed, or bash is older than 5: ${commands.map((argv) => argv.join(' ')).join('; ')}`);
  return commands.map((_, column) =>
    times.filter((__, index) => index % commands.length === column).slice(WARM_UP_ROUNDS),
  );
}

/** The median peak resident memory in MB, or undefined without GNU time. `prepare` comes before each run. */
export function peakMemory(argv: Argv, cwd: string, prepare?: () => void): number | undefined {
  if (process.platform !== 'linux' || !existsSync(GNU_TIME)) return undefined;
  const once = (): number => {
    prepare?.();
    const { stderr, status } = spawnSync(GNU_TIME, ['-f', '%M', ...argv], {
      cwd,
      env: environment(),
      encoding: 'utf8',
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    if (status !== 0) throw new Error(`${argv.join(' ')} failed: ${stderr}`);
    return Number(stderr.trim().split('\n').at(-1));
  };
  return median([once(), once(), once()]) / 1024;
}

export interface Usage {
  /** User and system time, including that of the commands which the program starts. */
  readonly processorMs: number;
  readonly megabytes: number;
}

/** What one run takes. GNU time gives the memory. Bash gives the processor time, since GNU time rounds it to 10 ms. */
export function usageOf(argv: Argv, cwd: string): Usage {
  const command = [GNU_TIME, '-f', '%M', 'sh', '-c', 'exec "$@" >/dev/null 2>&1', 'sh', ...argv].map(quote).join(' ');
  const script = `LC_NUMERIC=C; TIMEFORMAT='%3U %3S'; exec 2>&1; time ${command}`;
  const { stdout, status } = spawnSync('bash', ['-c', script], { cwd, env: environment(), encoding: 'utf8' });
  const [kilobytes = NaN, user = NaN, system = NaN] = stdout.trim().split(/\s+/).map(Number);
  if (status !== 0 || Number.isNaN(kilobytes + user + system))
    throw new Error(`${argv.join(' ')} failed, or GNU time is missing`);
  return { processorMs: (user + system) * 1000, megabytes: kilobytes / 1024 };
}
