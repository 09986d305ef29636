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

/** The user's own environment says where the registry is. */
function install(subject, args = ['install', '--frozen-lockfile'], cwd = '.') {
  const options = { cwd: subject.path(cwd), encoding: 'utf8' };
  const result = spawnSync(process.execPath, [pnpm(), ...args, '--store-dir', PNPM_STORE], options);
  expect(result).toMatchObject({ status: 0 });
}

function installed() {
  const subject = committed(fixture('workspace'));
  fs.symlinkSync(pnpm(), join(subject.bin, 'pnpm'));
  install(subject);
  return subject;
}

test.runIf(has('git'))(
  'a second checkout builds and tests nothing, and a change only what it affects',
  () => {
    const subject = installed();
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

/** In an order in which each can be compiled. */
const PACKAGES = ['packages/core', 'packages/format', 'packages/prices', 'apps/api', 'apps/web'];

test.runIf(has('git'))(
  'through edits, branch switches and a change to the lock file, its outputs equal those of a clean build',
  () => {
    const subject = installed();
    sh(subject, 'git clone -q . ../clean');
    const outputs = (top) => PACKAGES.map((name) => treeOf(subject.path(`${top}/${name}/dist`)));

    /** The clean build is made by tsc alone, from the commit's files, in another checkout. */
    function cleanBuild() {
      const commit = sh(subject, 'git rev-parse HEAD');
      sh(subject, `git fetch -q; rm -rf {apps,packages}/*/dist; git checkout -q ${commit}`, { cwd: '../clean' });
      install(subject, undefined, '../clean');
      for (const name of PACKAGES) sh(subject, `node_modules/.bin/tsc -p ${name}`, { cwd: '../clean' });
      return outputs('../clean');
    }

    const cleanBuilds = new Map();
    /** The packages that jr compiles after the script. It must have tested each of them too. */
    function step(script) {
      sh(subject, `${script}; git add -A; git commit -qm step --allow-empty`);
      const done = ran(subject.run(TEST_ALL));
      const tree = sh(subject, 'git rev-parse HEAD^{tree}');
      if (!cleanBuilds.has(tree)) cleanBuilds.set(tree, cleanBuild());
      expect(outputs('.')).toEqual(cleanBuilds.get(tree));
      const names = (recipe) => done.filter((path) => path.endsWith(recipe)).map((path) => path.split('::')[0]);
      expect(names('::test')).toEqual(names('::build'));
      return names('::build').join(' ');
    }

    const ALL = 'api core format prices web';
    expect(step('true')).toBe(ALL);
    const edit = 'echo "export const rate = 1.2;" > packages/prices/src/rate.ts';
    expect(step(`git switch -qc work; ${edit}`)).toBe('api prices web');
    expect(step(`sed -i "s/'[$]'/'$' as string/" packages/currency/src/index.ts`)).toBe('format web');
    expect(step(`sed -i 's/"declaration": true/&, "sourceMap": true/' packages/config/tsconfig.json`)).toBe(ALL);
    expect(step('git switch -q main')).toBe('');
    expect(step('git switch -q work')).toBe('');
    expect(new Set(Array.from(cleanBuilds.values(), (each) => JSON.stringify(each))).size).toBe(4);

    // vitest uses this version already, so there is nothing new to download.
    install(subject, ['--filter', '@shop/api', 'add', '--save-dev', '--prefer-offline', '@types/estree@1.0.11']);
    expect(subject.run('--since HEAD --tree core::build').stdout).toContain('core::build');
    expect(step('true')).toBe(ALL);

    // This edit changes no output of tsc, and only a test can find it.
    sh(subject, "sed -i 's/DECIMALS = 2/DECIMALS = 3/' packages/currency/src/index.ts");
    expect(subject.run('--since HEAD *::test')).toMatchObject({ status: 1, stderr: expect.stringContaining('$2.500') });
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
  // turbo has a task for every package, whether or not the package has the script.
  const expected = tasks
    .flatMap(({ taskId, dependencies }) => dependencies.map((each) => `${taskId} ${each}`))
    .filter((edge) => !/config|currency/.test(edge));
  expect(expected).toHaveLength(7);
  expect(Array.from(edges, ([, from, to]) => `@shop/${from}#build @shop/${to}#build`).sort()).toEqual(expected.sort());
}, 600_000);
