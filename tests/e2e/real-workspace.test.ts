// fixtures/workspace, with real pnpm, tsc and vitest.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pnpm, PNPM_STORE, PNPM_VERSION } from '../../scripts/pnpm.js';
import { QUIET_TURBO, turbo } from '../../scripts/turbo.js';
import { treeOf } from '../cache/store/support.js';
import { fixture, has } from '../support/project.js';
import { committed, sh } from '../support/workspace.js';

const TEST_ALL = ['--parallel', '--output', 'prefixed', '*::test'];

function ran({ status, stderr }) {
  expect({ status, stderr }).toMatchObject({ status: 0 });
  expect(stderr).not.toMatch(/warning|not storing|this checkout/);
  return Array.from(stderr.matchAll(/^\[(.*)\] pnpm exec/gm), (match) => match[1]).sort();
}

test.runIf(has('git'))(
  'a second checkout builds and tests nothing, and a change only what it affects',
  () => {
    const subject = committed(fixture('workspace'));
    fs.symlinkSync(pnpm(), join(subject.bin, 'pnpm'));
    // The user's own environment says where the registry is.
    const install = [pnpm(), 'install', '--frozen-lockfile', '--store-dir', PNPM_STORE];
    expect(spawnSync(process.execPath, install, { cwd: subject.dir, encoding: 'utf8' })).toMatchObject({ status: 0 });
    expect(ran(subject.run(TEST_ALL))).toHaveLength(10);

    sh(subject, 'git clone -q . ../second');
    expect(subject.run(['--plan', ...TEST_ALL], { cwd: '../second' }).stdout).toMatch(/\n10 recipes: 10 to restore\n$/);
    const restoring = subject.run(TEST_ALL, { cwd: '../second' });
    expect(ran(restoring)).toEqual([]);
    expect(restoring.stdout.match(/Test Files/g)).toHaveLength(5);
    expect(treeOf(subject.path('../second/apps/web/dist'))).toEqual(treeOf(subject.path('apps/web/dist')));
    expect(subject.run('test', { cwd: '../second/apps/web' }).stderr.match(/^\w+/gm)).toEqual(
      Array(5).fill('skipping'),
    );

    sh(subject, 'echo "export const sign = 1;" >> packages/format/src/index.ts');
    const changed = subject.run(['--since', 'main', ...TEST_ALL]);
    expect(ran(changed)).toEqual(['format::build', 'format::test', 'web::build', 'web::test']);
    expect(changed.stderr).not.toContain('api::');
    expect(subject.run('--audit prices::test').status).toBe(0);
  },
  600_000,
);

test('its graph is the one that turbo finds', () => {
  const subject = fixture('workspace');
  const edges = subject
    .run(['--tree', '--tree-format', 'dot', '*::build'])
    .stdout.matchAll(/"(\w+)::build" -> "(\w+)::build"/g);
  subject.write({
    'turbo.json': JSON.stringify({ tasks: { build: { dependsOn: ['^build'] } } }),
    'package.json': JSON.stringify({
      ...JSON.parse(subject.read('package.json')),
      packageManager: `pnpm@${PNPM_VERSION}`,
    }),
  });
  const { tasks } = JSON.parse(subject.exec(turbo(), ['run', 'build', '--dry=json'], { env: QUIET_TURBO }).stdout);
  const expected = tasks.flatMap(({ taskId, dependencies }) => dependencies.map((each) => `${taskId} ${each}`));
  expect(expected).toHaveLength(7);
  expect(Array.from(edges, ([, from, to]) => `@shop/${from}#build @shop/${to}#build`).sort()).toEqual(expected.sort());
}, 600_000);
