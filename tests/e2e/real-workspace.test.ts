// fixtures/workspace, with real pnpm, tsc and vitest, and with real turbo beside it.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { pnpm, PNPM_STORE, PNPM_VERSION } from '../../scripts/pnpm.js';
import { QUIET_TURBO, turbo } from '../../scripts/turbo.js';
import { treeOf } from '../cache/store/support.js';
import { fixture, has } from '../support/project.js';
import { committed, sh } from '../support/workspace.js';

/** The packages that have scripts, in an order in which each can be compiled. */
const PACKAGES = ['packages/core', 'packages/format', 'packages/prices', 'apps/api', 'apps/web'];
const TURBO_TASKS = { build: { dependsOn: ['^build'], outputs: ['dist/**'] }, test: { dependsOn: ['build'] } };

/** The user's own environment says where the registry is. */
function install(subject, args = ['install', '--frozen-lockfile'], cwd = '.') {
  const options = { cwd: subject.path(cwd), encoding: 'utf8' };
  const result = spawnSync(process.execPath, [pnpm(), ...args, '--store-dir', PNPM_STORE], options);
  expect(result).toMatchObject({ status: 0 });
}

function installed(subject) {
  fs.symlinkSync(pnpm(), join(subject.bin, 'pnpm'));
  install(committed(subject));
  return subject;
}

function withTurbo(subject) {
  const manifest = { ...JSON.parse(subject.read('package.json')), packageManager: `pnpm@${PNPM_VERSION}` };
  return subject.write({
    'turbo.json': JSON.stringify({ tasks: TURBO_TASKS }),
    'package.json': JSON.stringify(manifest),
  });
}

/** The rows of the recipes that jr has run. */
function ran(subject, args, cwd = '.') {
  const { status, stdout, stderr } = subject.run(`--parallel --report-json - ${args}`, { cwd });
  expect({ status, stderr }).toMatchObject({ status: 0 });
  expect(stderr).not.toMatch(/warning|not storing|this checkout/);
  return JSON.parse(stdout).recipes.filter(({ outcome }) => outcome === 'run');
}

test.runIf(has('git'))(
  'through a day of work, the outputs equal those of a clean build, and jr runs what turbo runs',
  () => {
    const subject = installed(withTurbo(fixture('workspace')));
    const packages = [...PACKAGES];
    const outputs = (top) => packages.map((name) => treeOf(subject.path(`${top}/${name}/dist`)));
    const cleanBuilds = new Map();
    sh(subject, 'git clone -q . ../clean; git clone -q . ../turbo');

    function follow(cwd) {
      sh(subject, `git fetch -q; git checkout -q ${sh(subject, 'git rev-parse HEAD')}`, { cwd });
      install(subject, undefined, cwd);
    }

    /** The clean build is made by tsc alone, from the commit's files, in another checkout. */
    function cleanBuild() {
      follow('../clean');
      sh(subject, 'rm -rf {apps,packages}/*/dist', { cwd: '../clean' });
      for (const name of packages) sh(subject, `node_modules/.bin/tsc -p ${name}`, { cwd: '../clean' });
      return outputs('../clean');
    }

    function ranByTurbo(cwd) {
      follow(cwd);
      const args = ['run', 'test', '--cache-dir', subject.path('../turbo-cache')];
      const { status, stdout } = subject.exec(turbo(), args, { cwd, env: QUIET_TURBO });
      expect({ status, stdout }).toMatchObject({ status: 0 });
      return Array.from(
        stdout.matchAll(/^@shop\/(\w+):(\w+): cache miss/gm),
        ([, name, task]) => `${task} ${name}`,
      ).sort();
    }

    /** The packages that both tools compile and test after the script. jr works in `own`, and turbo in `other`. */
    function step(script, own = '.', other = '../turbo') {
      sh(subject, `${script}; git add -A; git diff --cached --quiet || git commit -qm step`);
      // In a package without the script, the recipe's `--if-present` does nothing.
      const done = ran(subject, 'test', own)
        .filter((row) => packages.includes(row.arguments[0]))
        .map((row) => `${row.path} ${basename(row.arguments[0])}`);
      expect(done.toSorted()).toEqual(ranByTurbo(other));
      const tree = sh(subject, 'git rev-parse HEAD^{tree}');
      if (!cleanBuilds.has(tree)) cleanBuilds.set(tree, cleanBuild());
      expect(outputs(own)).toEqual(cleanBuilds.get(tree));
      return [...new Set(done.map((each) => each.split(' ')[1]))].sort().join(' ');
    }

    const ALL = 'api core format prices web';
    expect(step('true')).toBe(ALL);
    expect(step('git switch -qc work; echo "export const home = 1;" >> apps/web/src/index.ts')).toBe('web');
    expect(step('echo "export const rate = 1.2;" > packages/prices/src/rate.ts')).toBe('api prices web');
    expect(step(`sed -i "s/'[$]'/'$' as string/" packages/currency/src/index.ts`)).toBe('format web');
    expect(step(`sed -i 's/"declaration": true/&, "sourceMap": true/' packages/config/tsconfig.json`)).toBe(ALL);
    expect(step('git switch -q main')).toBe('');
    expect(step('git switch -q work')).toBe('');
    expect(step('rm -r {.,../turbo}/{apps,packages}/*/dist')).toBe('');
    expect(new Set(Array.from(cleanBuilds.values(), (each) => JSON.stringify(each))).size).toBeGreaterThan(3);

    for (const version of ['2.1.2', '2.1.3']) {
      install(subject, ['--filter', '@shop/api', 'add', '--prefer-offline', `ms@${version}`]);
      expect(subject.run('--since HEAD --no-deps --tree test').stdout.match(/^test .*/gm)).toEqual(['test apps/api']);
      expect(step('true')).toBe('api');
    }

    sh(subject, 'git ls-files apps/api | while read f; do install -D -m 644 $f ${f/api/till}; done');
    sh(subject, 'sed -i s,shop/api,shop/till, apps/till/package.json');
    install(subject, ['install', '--no-frozen-lockfile', '--prefer-offline']);
    packages.push('apps/till');
    expect(step('true')).toBe('till');

    sh(subject, 'git clone -q . ../second; git clone -q . ../second-turbo');
    expect(subject.run('--plan test', { cwd: '../second' }).stdout).toMatch(/\n16 recipes: 16 to restore\n$/);
    expect(step('true', '../second', '../second-turbo')).toBe('');

    // turbo does not count the files at the top, and so takes its earlier results for tests that now fail.
    sh(subject, "sed -i 's,test/[*],nosuch/*,' vitest.config.mjs; git commit -qam step");
    expect(ranByTurbo('../turbo')).toEqual([]);
    expect(subject.run('test @shop/core')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('No test files'),
    });
  },
  900_000,
);

const SHARED_RECIPES = `[metadata("jr:inputs", "src", "package.json", "tsconfig.json", "../../pnpm-workspace.yaml")]
[metadata("jr:needs", "^build", "jr:outputs", "dist", "jr:restore", "jr:clean")]
build:
    pnpm exec tsc

[metadata("jr:inputs", ".", "../../vitest.config.mjs", "jr:gitignore", "jr:restore", "jr:log")]
test: build
    pnpm exec vitest run
`;

/** The same workspace with a justfile in each package that has scripts. */
function withModules() {
  return fixture('workspace').write({
    justfile: PACKAGES.map((path) => `mod ${basename(path)} '${path}'\n`).join(''),
    'package.just': SHARED_RECIPES,
    ...Object.fromEntries(PACKAGES.map((path) => [`${path}/justfile`, "import '../../package.just'\n"])),
  });
}

test.runIf(has('git'))(
  'with `mod` lines, a second checkout builds and tests nothing, and a change only what it affects',
  () => {
    const subject = installed(withModules());
    expect(ran(subject, '*::test')).toHaveLength(10);

    sh(subject, 'git clone -q . ../second');
    const restoring = subject.run('--parallel *::test', { cwd: '../second' });
    expect(
      [restoring.stderr.match(/^restored/gm), restoring.stdout.match(/Test Files/g)].map((all) => all.length),
    ).toEqual([10, 5]);
    expect(treeOf(subject.path('../second/apps/web/dist'))).toEqual(treeOf(subject.path('apps/web/dist')));
    expect(subject.run('test', { cwd: '../second/apps/web' }).stderr.match(/^\w+/gm)).toEqual(
      Array(5).fill('skipping'),
    );

    sh(subject, 'echo "export const sign = 1;" >> packages/format/src/index.ts');
    const changed = ran(subject, '--since main *::test').map(({ path }) => path);
    expect(changed.sort()).toEqual(['format::build', 'format::test', 'web::build', 'web::test']);
    expect(subject.run('--audit prices::test').status).toBe(0);

    // This edit is in a package without a justfile, and changes no output of tsc. Only a test can find it.
    sh(subject, "git commit -qam step; sed -i 's/DECIMALS = 2/DECIMALS = 3/' packages/currency/src/index.ts");
    expect(subject.run('--since HEAD *::test')).toMatchObject({ status: 1, stderr: expect.stringContaining('$2.500') });
  },
  600_000,
);

test('the graph is the one that turbo finds, in both forms', () => {
  const edgesIn = (subject, recipe) => {
    const { stdout } = subject.run(['--tree', '--tree-format', 'dot', recipe]);
    return Array.from(
      stdout.replaceAll(/build \w+\/|::build/g, '').matchAll(/"(\w+)" -> "(\w+)"/g),
      ([, from, to]) => `${from} ${to}`,
    ).sort();
  };
  const subject = withTurbo(fixture('workspace'));
  const { tasks } = JSON.parse(subject.exec(turbo(), ['run', 'build', '--dry=json'], { env: QUIET_TURBO }).stdout);
  // turbo has a task for every package, whether or not the package has the script.
  const expected = tasks
    .flatMap(({ taskId, dependencies }) =>
      dependencies.map((each) => `${taskId} ${each}`.replaceAll(/@shop\/|#build/g, '')),
    )
    .sort();
  expect(expected).toHaveLength(13);
  expect(edgesIn(subject, 'build')).toEqual(expected);
  expect(edgesIn(withModules(), '*::build')).toEqual(expected.filter((edge) => !/config|currency/.test(edge)));
}, 600_000);
