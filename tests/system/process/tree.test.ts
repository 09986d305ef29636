import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { parseProcessList, ProcessTree, stopTree, tableFromPs } from '../../../src/system/process/tree.js';
import { has } from '../../support/project.js';

function sleeper() {
  const child = spawn('sleep', ['600']);
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

test('the list from ps is read, less zombies', () => {
  expect(
    parseProcessList('    7     1 Ss   Mon Jan  4 10:00:00 2027\n    8     7 Z+   Mon Jan  4 10:00:01 2027\n'),
  ).toEqual([{ pid: 7, parent: 1, started: 'Mon Jan  4 10:00:00 2027' }]);
});

test.runIf(has('ps'))('descendants are found through ps', () => {
  const { pid } = sleeper();
  expect(new ProcessTree([process.pid], [], tableFromPs).survey()).toContain(pid);
});

test.each([
  ['empty', []],
  ['partial', [{ pid: 1, parent: 0, started: 'long ago' }]],
])('a direct child is stopped though the process table is %s', async (_, table) => {
  const child = sleeper();
  const exited = once(child, 'exit');
  const tree = new ProcessTree([child.pid], [], () => table);
  await stopTree(tree);
  expect(await exited).toEqual([null, 'SIGTERM']);
  expect(tree.survey()).toEqual([]);
});

test('a process that has taken the id of a member is no member', () => {
  const { pid } = sleeper();
  const entry = { pid, parent: 1, started: 'earlier' };
  const tree = new ProcessTree([pid], [], () => [entry]);
  expect(tree.survey()).toEqual([pid]);
  entry.started = 'later';
  expect(tree.survey()).toEqual([]);
});
