import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { quote } from '../../src/builtins/strings.js';

export type Argv = readonly string[];

/** A command with a directory and a store of its own, so that no other program's records or archives serve it. */
export interface Turn {
  readonly argv: Argv;
  readonly cwd: string;
  readonly store?: string;
  /** Shell patterns for what is removed from `cwd` before the clock starts. */
  readonly removed?: string;
}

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

/** The median of the ratios within each round. */
export function medianRatio(times: readonly number[], others: readonly number[]): number {
  return median(times.map((time, round) => time / others[round]!));
}

function scriptOf({ argv, cwd, store, removed }: Turn): string {
  return [
    `cd ${quote(cwd)} || exit`,
    ...(store === undefined ? [] : [`export JR_CACHE_DIR=${quote(store)}`]),
    ...(removed ? [`rm -rf ${removed} || exit`] : []),
    `a=$EPOCHREALTIME; ${argv.map(quote).join(' ')} >/dev/null 2>&1 || exit; echo $a $EPOCHREALTIME`,
  ].join('\n');
}

/**
 * Whole-process times in milliseconds: for each named command, one for each round. The commands take turns,
 * so that a slow moment hits them all. Bash holds the clock, because starting a process from Node
 * takes long enough to flatter every ratio.
 */
export function timeInTurns(named: ReadonlyMap<string, Turn>, rounds: number): Map<string, number[]> {
  const turns = Array.from(named.values(), scriptOf);
  const script = `LC_NUMERIC=C; for ((round = 0; round < ${WARM_UP_ROUNDS + rounds}; round++)); do\n${turns.join('\n')}\ndone`;
  const { stdout, status } = spawnSync('bash', ['-c', script], {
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
    throw new Error(
      `a command failed, or bash is older than 5:\n${turns[(stdout.split('\n').length - 1) % turns.length]}`,
    );
  const column = (number: number): number[] =>
    times.filter((_, index) => index % turns.length === number).slice(WARM_UP_ROUNDS);
  return new Map(Array.from(named.keys(), (name, number) => [name, column(number)]));
}

/** Writes a script that starts as jr does, through `env`, and does nothing. */
export function emptyNodeScript(directory: string): Turn {
  writeFileSync(join(directory, 'empty.cjs'), '#!/usr/bin/env node\n', { mode: 0o755 });
  return { argv: [join(directory, 'empty.cjs')], cwd: directory };
}

export function timeOnce(turn: Turn): number {
  return timeInTurns(new Map([['', turn]]), 1).get('')![0]!;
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
