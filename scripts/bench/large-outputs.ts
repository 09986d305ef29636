// Peak memory while one large output is stored, sent, fetched and restored. It should not grow with the size.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  createReadStream,
  createWriteStream,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compareWithBaseline } from './baseline.js';
import { median } from './measure.js';
import { OPTIONS, roundsFor } from './options.js';
import { withBaseline } from './programs.js';

const GNU_TIME = '/usr/bin/time';

interface Size {
  readonly title: string;
  readonly mebibytes: number;
}

export const OUTPUT_SIZES: readonly Size[] = [128, 1024].map((mebibytes) => ({ title: `${mebibytes} MiB`, mebibytes }));

/** Each step begins by removing some files. */
const STEPS = [
  { title: 'Build, store and send', removed: [] },
  { title: 'Restore', removed: ['out'] },
  { title: 'Fetch and restore', removed: ['out', 'store'] },
];

interface Sample {
  readonly megabytes: number;
  readonly ms: number;
}

/** Random bytes do not compress, and zeros are the most that a little of an archive can unpack to. */
function justfileFor(mebibytes: number): string {
  const half = (mebibytes * 1024 * 1024) / 2;
  return `[metadata("jr:inputs", "justfile", "jr:outputs", "out", "jr:restore")]
build:
    @echo >> built.log; head -c ${half} /dev/urandom > out; head -c ${half} /dev/zero >> out
`;
}

/** Keeps one archive. turborepo-remote-cache would hold it in memory, and refuse it by default. */
function serverKeeping(path: string): Server {
  return createServer((request, response) => {
    if (request.method === 'PUT') request.pipe(createWriteStream(path)).on('close', () => response.end());
    else if (existsSync(path)) createReadStream(path).pipe(response);
    else response.writeHead(404).end();
  }).listen(0, '127.0.0.1');
}

/** Returns a sample for each step. */
async function measure(program: string, mebibytes: number): Promise<Sample[]> {
  const directory = mkdtempSync(join(tmpdir(), 'jr-bench-'));
  const at = (name: string): string => join(directory, name);
  const server = serverKeeping(at('remote'));
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const env = { PATH: process.env['PATH'], HOME: directory, JR_CACHE_DIR: at('store'), JR_CACHE_URL: url };
  writeFileSync(at('justfile'), justfileFor(mebibytes));
  const samples: Sample[] = [];
  try {
    for (const { removed } of STEPS) {
      for (const name of removed) rmSync(at(name), { recursive: true });
      const args = ['-o', at('usage'), '-f', '%M', program];
      const start = performance.now();
      const [status] = await once(spawn(GNU_TIME, args, { cwd: directory, env, stdio: 'ignore' }), 'exit');
      const ms = performance.now() - start;
      if (status !== 0 || statSync(at('built.log')).size !== 1 || statSync(at('out')).size !== mebibytes * 1024 * 1024)
        throw new Error(`${program} failed, or built again in place of restoring`);
      samples.push({ megabytes: Number(readFileSync(at('usage'), 'utf8')) / 1024, ms });
    }
  } finally {
    server.close();
    rmSync(directory, { recursive: true });
  }
  return samples;
}

async function printRows({ title, mebibytes }: Size): Promise<void> {
  const programs = withBaseline();
  const rounds = new Map(Array.from(programs.keys(), (name) => [name, [] as Sample[][]]));
  // One round shows the memory, but a comparison of times needs more.
  for (let round = 0; round < roundsFor(OPTIONS.baseline === undefined ? 1 : 5); round++)
    for (const [name, program] of programs) rounds.get(name)!.push(await measure(program, mebibytes));
  const figures = (name: string, step: number, key: keyof Sample): number[] =>
    rounds.get(name)!.map((samples) => samples[step]![key]);
  const [compared] = STEPS.map((each, step) =>
    compareWithBaseline(
      `${each.title} ${title}`,
      new Map(Array.from(programs.keys(), (name) => [name, figures(name, step, 'ms')])),
    ),
  );
  for (const name of compared!.keys()) {
    const cell = (step: number): string =>
      `${median(figures(name, step, 'megabytes')).toFixed(0)} MB, ${(median(figures(name, step, 'ms')) / 1000).toFixed(1)} s`;
    console.log(`| ${title} | ${name} | ${STEPS.map((_, step) => cell(step)).join(' | ')} |`);
  }
}

export async function benchLargeOutputs(sizes: readonly Size[]): Promise<void> {
  if (process.platform !== 'linux' || !existsSync(GNU_TIME)) return console.log('Large outputs need GNU time.');
  console.log(`| Output | Program | ${STEPS.map(({ title }) => title).join(' | ')} |\n|---|---|--:|--:|--:|`);
  for (const size of sizes) await printRows(size);
}
