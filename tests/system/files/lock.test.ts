import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { acquireLock } from '../../../src/system/files/lock.js';
import { project } from '../../support/project.js';

const giveUp = () => Promise.reject(new Error('held'));

test('a lock has one holder at a time, and leaves nothing behind', async () => {
  const { dir } = project();
  const { release } = await acquireLock(`${dir}/a.lock`, giveUp);
  await expect(acquireLock(`${dir}/a.lock`, giveUp)).rejects.toThrow('held');
  (await acquireLock(`${dir}/b.lock`, giveUp)).release();
  release();
  (await acquireLock(`${dir}/a.lock`, giveUp)).release();
  expect(readdirSync(dir)).toEqual([]);
});

test('a process that has ended holds nothing', async () => {
  const { dir } = project(undefined, { [`a.lock-${spawnSync('true').pid}-alive-0`]: '', 'a.lock-junk': '' });
  (await acquireLock(`${dir}/a.lock`, giveUp)).release();
  expect(readdirSync(dir)).toEqual([]);
});

test('runs that start at once take turns', () => {
  const subject = project('[metadata("jr:inputs", "justfile")]\na n:\n  @mkdir busy; sleep 0.05; rmdir busy; echo ran');
  const { stdout, stderr } = subject.shell('for n in 1 2 3 4; do jr a $n & done; wait');
  // On a busy machine, a wait may be long enough to be mentioned.
  expect([stdout, stderr.replace(/^waiting for process .*\n/gm, '')]).toEqual(['ran\n'.repeat(4), '']);
});
