import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratchDirectory } from './scratch.js';

test.each([
  ['files', ': > $n', '.'],
  ['files further down', ': > $n', 'home/.local'],
  ['directories', 'mkdir $n', 'home'],
])('a scratch directory goes while a process still makes %s', async (_, make, place) => {
  // Clean-ups run in reverse, so this one follows the removal.
  onTestFinished(async () => {
    await exited;
    expect(existsSync(directory)).toBe(false);
  });
  const directory = scratchDirectory();
  const cwd = join(directory, place);
  mkdirSync(cwd, { recursive: true });
  const script = `for n in $(seq 3000); do ${make} || exit; done`;
  const exited = once(spawn('sh', ['-c', script], { cwd, stdio: 'ignore' }), 'exit');
  await expect.poll(() => existsSync(join(cwd, '50')), { interval: 1 }).toBe(true);
});
