import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { sleep } from '../../src/system/sleep.js';
import { scratchDirectory } from '../support/scratch.js';
import { startServer, wine } from './wine.js';

// Without its preloader, Wine fails whenever Linux puts the heap on a page that Windows needs at a fixed address.
// Any test would then fail now and again, without a word. A large heap makes that one start in twenty.
test.runIf(wine)('Wine starts wherever its heap lands', () => {
  // A prefix that cannot be made stops Wine as soon as it has laid out its memory.
  const prefix = join(scratchDirectory(), 'missing', 'prefix');
  const env = { ...wine.env, WINEPREFIX: prefix, WINEDEBUG: '-all,err+all', MALLOC_TOP_PAD_: String(64 * 2 ** 20) };
  for (let start = 0; start < 200; start++) {
    const { stderr } = spawnSync(wine.program, ['cmd'], { env, encoding: 'utf8' });
    expect(stderr, "is Wine's preloader installed? Debian has it in wine64-preloader").toContain(prefix);
  }
});

test.runIf(wine)("the death of Wine's server is noticed", async () => {
  const prefix = join(scratchDirectory(), 'prefix');
  mkdirSync(prefix);
  const server = startServer(prefix);
  onTestFinished(() => void server.kill());
  // Time for a watch that ends at once to show it.
  await sleep(500);
  expect(server.hasEnded()).toBe(false);
  server.kill('9');
  await expect.poll(server.hasEnded).toBe(true);
});
