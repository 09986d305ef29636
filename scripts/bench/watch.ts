// What `--watch` costs on a large repository. It reads /proc, so it needs Linux.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { orUndefined } from '../../src/system/os-error.js';
import { compareWithBaseline } from './baseline.js';
import { type Argv, emptyNodeScript, median, medianRatio, timeOnce } from './measure.js';
import { roundsFor } from './options.js';
import { withBaseline } from './programs.js';

const DIRECTORIES = 200;
const FILES_IN_EACH = 100;
const ROUNDS = 21;

interface Sample {
  readonly firstRunMs: number;
  readonly watches: number;
  readonly megabytes: number;
}

function setUp(directory: string): void {
  writeFileSync(join(directory, 'justfile'), 'set shell := ["bash", "-c"]\nclock:\n    @echo $EPOCHREALTIME\n');
  writeFileSync(join(directory, '.gitignore'), 'node_modules/\n/dist\n*.log\n.env*\ncoverage/**\n');
  for (let folder = 0; folder < DIRECTORIES; folder++) {
    mkdirSync(join(directory, 'src', `part-${folder}`), { recursive: true });
    for (let file = 0; file < FILES_IN_EACH; file++)
      writeFileSync(join(directory, 'src', `part-${folder}`, `file-${file}.ts`), 'export {};\n');
  }
  execFileSync('git', ['init', '--quiet'], { cwd: directory });
  execFileSync('git', ['add', '.'], { cwd: directory });
}

function watchesOf(pid: number): number {
  const descriptions = readdirSync(`/proc/${pid}/fdinfo`).map(
    (descriptor) => orUndefined(() => readFileSync(`/proc/${pid}/fdinfo/${descriptor}`, 'utf8')) ?? '',
  );
  return descriptions.join('').match(/^inotify /gm)?.length ?? 0;
}

/** Bash holds the clock at both ends: before jr starts, and in the recipe. */
async function sample(argv: Argv, cwd: string): Promise<Sample> {
  const child = spawn('bash', ['-c', 'echo $EPOCHREALTIME; exec "$@"', 'bash', ...argv], {
    cwd,
    env: { PATH: process.env['PATH'], HOME: process.env['HOME'] },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const exited = once(child, 'exit');
  try {
    const times: number[] = [];
    for await (const line of createInterface(child.stdout)) if (times.push(Number(line)) === 2) break;
    if (times.length < 2) throw new Error(`the recipe did not run: ${argv.join(' ')}`);
    const peakKilobytes = /^VmHWM:\s*(\d+)/m.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))![1];
    return {
      firstRunMs: (times[1]! - times[0]!) * 1000,
      watches: watchesOf(child.pid!),
      megabytes: Number(peakKilobytes) / 1024,
    };
  } finally {
    child.kill();
    await exited;
  }
}

async function printRows(flags: Argv, directory: string): Promise<void> {
  const programs = withBaseline();
  const samples = new Map(Array.from(programs.keys(), (name) => [name, [] as Sample[]]));
  const emptyScript = emptyNodeScript(directory);
  const empty: number[] = [];
  // These runs fill the code caches.
  for (const program of programs.values()) await sample([program, ...flags], directory);
  for (let round = 0; round < roundsFor(ROUNDS); round++) {
    empty.push(timeOnce(emptyScript));
    for (const [name, program] of programs) samples.get(name)!.push(await sample([program, ...flags], directory));
  }
  const times = new Map(Array.from(samples, ([name, own]) => [name, own.map(({ firstRunMs }) => firstRunMs)]));
  for (const [name, own] of compareWithBaseline(`\`${flags.join(' ')}\`, to the first run`, times)) {
    const middle = (key: keyof Sample): string => median(samples.get(name)!.map((each) => each[key])).toFixed(0);
    const cells = [middle('firstRunMs'), medianRatio(own, empty).toFixed(1), middle('watches'), middle('megabytes')];
    console.log(`| ${name} | \`${flags.join(' ')}\` | ${cells.join(' | ')} |`);
  }
}

export async function benchWatch(): Promise<void> {
  if (process.platform !== 'linux') return;
  const directory = mkdtempSync(join(tmpdir(), 'jr-bench-'));
  try {
    setUp(directory);
    console.log(`${(DIRECTORIES * FILES_IN_EACH).toLocaleString('en')} files in ${DIRECTORIES} directories\n`);
    console.log(
      '| Program | Flags | ms to the first run | × empty Node | Watches | Peak MB |\n|---|---|--:|--:|--:|--:|',
    );
    for (const flags of [['--watch'], ['--watch-path', 'src/**/*.ts']]) await printRows(flags, directory);
  } finally {
    rmSync(directory, { recursive: true });
  }
}
