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
import { jrPrograms } from './programs.js';

const GNU_TIME = '/usr/bin/time';
const SIZES_MIB = [128, 1024];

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

async function measure(program: string, mebibytes: number, directory: string): Promise<string[]> {
  const at = (name: string): string => join(directory, name);
  const server = serverKeeping(at('remote'));
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const env = { PATH: process.env['PATH'], HOME: directory, JR_CACHE_DIR: at('store'), JR_CACHE_URL: url };
  writeFileSync(at('justfile'), justfileFor(mebibytes));
  const cells: string[] = [];
  try {
    for (const removed of [[], ['out'], ['out', 'store']]) {
      for (const name of removed) rmSync(at(name), { recursive: true });
      const args = ['-o', at('usage'), '-f', '%M %e', program];
      const [status] = await once(spawn(GNU_TIME, args, { cwd: directory, env, stdio: 'ignore' }), 'exit');
      if (status !== 0 || statSync(at('built.log')).size !== 1 || statSync(at('out')).size !== mebibytes * 1024 * 1024)
        throw new Error(`${program} failed, or built again in place of restoring`);
      const [kilobytes, seconds] = readFileSync(at('usage'), 'utf8').split(' ').map(Number);
      cells.push(`${(kilobytes! / 1024).toFixed(0)} MB, ${seconds!.toFixed(1)} s`);
    }
  } finally {
    server.close();
  }
  return cells;
}

export async function benchLargeOutputs(): Promise<void> {
  if (process.platform !== 'linux' || !existsSync(GNU_TIME)) return console.log('Large outputs need GNU time.');
  console.log('| Output | Program | Build, store and send | Restore | Fetch and restore |\n|---|---|--:|--:|--:|');
  for (const [name, program] of jrPrograms()) {
    for (const mebibytes of SIZES_MIB) {
      const directory = mkdtempSync(join(tmpdir(), 'jr-bench-'));
      try {
        console.log(`| ${mebibytes} MiB | ${name} | ${(await measure(program, mebibytes, directory)).join(' | ')} |`);
      } finally {
        rmSync(directory, { recursive: true });
      }
    }
  }
}
