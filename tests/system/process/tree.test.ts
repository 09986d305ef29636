import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { stopTree } from '../../../src/system/process/stop.js';
import { parseProcessList, ProcessTree, tableFromPs } from '../../../src/system/process/tree.js';
import { has } from '../../support/project.js';

function treeOf(pid, readTable) {
  return new ProcessTree([{ pid, owner: { id: 1, name: 'a', grace: undefined } }], new Map(), readTable);
}

const pidsOf = (tree) => tree.survey().map(({ pid }) => pid);

function sleeper() {
  const child = spawn('sleep', ['600']);
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

test('the list from ps is read, less zombies', () => {
  expect(
    parseProcessList(
      '    7     1     5 Ss   Mon Jan  4 10:00:00 2027\n    8     7     5 Z+   Mon Jan  4 10:00:01 2027\n',
    ),
  ).toEqual([{ pid: 7, parent: 1, group: 5, started: 'Mon Jan  4 10:00:00 2027' }]);
});

test.runIf(has('ps'))('descendants are found through ps', () => {
  const { pid } = sleeper();
  expect(pidsOf(treeOf(process.pid, tableFromPs))).toContain(pid);
});

test.each([
  ['empty', []],
  ['partial', [{ pid: 1, parent: 0, started: 'long ago' }]],
])('a direct child is stopped though the process table is %s', async (_, table) => {
  const child = sleeper();
  const exited = once(child, 'exit');
  const tree = treeOf(child.pid, () => table);
  await stopTree(tree);
  expect(await exited).toEqual([null, 'SIGTERM']);
  expect(tree.survey()).toEqual([]);
});

test('a process that has taken the id of a member is no member', () => {
  const { pid } = sleeper();
  const entry = { pid, parent: 1, started: 'earlier' };
  const tree = treeOf(pid, () => [entry]);
  expect(pidsOf(tree)).toEqual([pid]);
  entry.started = 'later';
  expect(tree.survey()).toEqual([]);
});
