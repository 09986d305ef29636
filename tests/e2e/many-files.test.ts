// Runs with enough files for worker threads to start.
import * as fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { describe, expect, test } from 'vitest';
import { treeOf } from '../cache/store/support.js';
import { has, IS_STANDALONE, JR, project } from '../support/project.js';

const MODULES = ['a', 'b', 'c', 'd'];
const FILES = 700;
const BUILD_ALL = ['--parallel', '*::build'];

function built() {
  const files = {};
  for (const name of MODULES) {
    files[`${name}/mod.just`] = `[metadata("jr:inputs", "src", "jr:outputs", "dist", "jr:restore")]
build:
    @echo ${name}; cp -R src dist
`;
    for (let index = 0; index < FILES; index++) files[`${name}/src/d${index % 3}/f${index}`] = name.repeat(index);
  }
  const subject = project(MODULES.map((name) => `mod ${name}\n`).join(''), files);
  // These make their archives large enough to be limited and freed.
  subject.write({ 'a/src/d1/large': 'large'.repeat(300_000), 'b/src/d0/large': 'large'.repeat(300_000) });
  fs.chmodSync(subject.path('a/src/d0/f600'), 0o755);
  fs.symlinkSync('d0/f3', subject.path('b/src/link'));
  fs.writeFileSync(subject.path('c/src/é'), 'not ASCII');
  if (process.platform === 'linux') fs.writeFileSync(Buffer.from(`${subject.dir}/d/src/\xff`, 'latin1'), 'not UTF-8');
  for (const name of MODULES) expect(subject.run(`${name}::build`).stdout).toBe(`${name}\n`);
  const outputs = () => MODULES.map((name) => treeOf(subject.path(`${name}/dist`)));
  const before = outputs();
  for (const name of MODULES)
    for (const made of ['dist', '.justcache']) fs.rmSync(subject.path(`${name}/${made}`), { recursive: true });
  return { subject, outputs, before };
}

function outcomes({ stderr }) {
  return stderr.trimEnd().split('\n').sort();
}

const RESTORED = MODULES.map((name) => `restored \`${name}::build\` from the cache`);

describe('with thousands of files', () => {
  test('a new checkout restores the same outputs, and then sees each change', () => {
    const { subject, outputs, before } = built();
    expect([outcomes(subject.run(BUILD_ALL)), outputs()]).toEqual([RESTORED, before]);
    // A file that is only touched is read again, and must have the hash that the restore noted.
    const now = new Date();
    for (let index = 0; index < FILES; index++) fs.utimesSync(subject.path(`a/dist/d${index % 3}/f${index}`), now, now);
    subject.write({ 'b/src/d2/f698': 'x'.repeat(698), 'c/dist/d1/f400': 'x'.repeat(400) });
    const { recipes } = JSON.parse(subject.run(['--plan', '--report-json', '-', ...BUILD_ALL]).stdout);
    expect(recipes.map(({ path, reason }) => `${path}: ${reason}`).sort()).toEqual([
      'a::build: up to date',
      'b::build: input `src/d2/f698` changed; not restored because the cache has nothing for these inputs',
      'c::build: output `dist/d1/f400` changed; not restored because `dist/d1/f400` is not as this recipe wrote it',
      'd::build: up to date',
    ]);
  });

  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('%s during a restore leaves no file half written', async (signal, status) => {
    const { subject } = built();
    const run = subject.start(BUILD_ALL);
    const hasBegun = () => MODULES.some((name) => subject.exists(`${name}/dist/d0/f0`));
    await expect.poll(hasBegun, { interval: 1 }).toBe(true);
    run.signal(signal);
    // On a busy machine, the restore may be over by now.
    expect([status, 0]).toContain((await run.exited).status);
    const sizeOf = (path) => fs.lstatSync(subject.path(path)).size;
    const restored = fs.readdirSync(subject.dir, { recursive: true }).filter((path) => /dist\/d\d\/f\d+$/.test(path));
    expect(restored.filter((path) => sizeOf(path) !== sizeOf(path.replace('dist', 'src')))).toEqual([]);
  });

  test.skipIf(process.platform !== 'linux' || !has('strace') || availableParallelism() < 2)(
    "a second thread writes some of them, and runs no script of the project's",
    () => {
      const { subject } = built();
      subject.write({ 'worker.js': "require('fs').writeFileSync('ran', '')" });
      const result = subject.exec('strace', ['-f', '-e', 'trace=openat', '-o', '../trace', JR, ...BUILD_ALL]);
      const writers = subject.read('../trace').match(/^\d+(?= .*\.restoring\/d\d\/f\d+", O_WRONLY)/gm);
      expect([outcomes(result), new Set(writers).size > 1, subject.exists('ran')]).toEqual([RESTORED, true, false]);
    },
  );

  test.skipIf(IS_STANDALONE || process.platform !== 'linux')(
    'workers run no preloaded script, and leave a shared pipe blocking',
    () => {
      const { subject } = built();
      subject.write({
        'preload.cjs': "require('fs').appendFileSync('preloaded', 'once')",
        justfile: `${subject.read('justfile')}last: ${MODULES.map((name) => `${name}::build`).join(' ')}
    @grep -h flags /proc/self/fdinfo/1 /proc/self/fdinfo/2`,
      });
      const { stdout } = subject.shell(
        'NODE_OPTIONS="$NODE_OPTIONS -r ./preload.cjs" jr --parallel last 2>&1 | grep flags',
      );
      expect([stdout, subject.read('preloaded')]).toEqual(['flags:\t01\n'.repeat(2), 'once']);
    },
  );
});
