import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ROOT } from '../support/project.js';
import { scratchDirectory } from '../support/scratch.js';

const ENOUGH_FOR_A_WORKER = 100_000;
const [WORKER_HAS_STARTED, MAY_END, HAS_ENDED, RUNS] = [0, 1, 2, 3];

const WORKER = `
import { serve } from './src/system/threads/serve.js';
serve([{
  name: 'test',
  async run({ flags, action }) {
    Atomics.add(flags, ${RUNS}, 1);
    Atomics.store(flags, ${WORKER_HAS_STARTED}, 1);
    if (action === 'fail') throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
    if (action === 'crash') await new Promise(() => setImmediate(() => { throw new Error('crashed'); }));
    if (action === 'linger') Atomics.wait(flags, ${MAY_END}, 0);
    Atomics.store(flags, ${HAS_ENDED}, 1);
    return 'worker';
  },
}]);`;

/** A pool of its own, on a machine with that many cores. */
async function poolWith({ cores = 2, source = WORKER } = {}) {
  const script = join(scratchDirectory(), 'worker.cjs');
  const { outputFiles } = buildSync({
    stdin: { contents: source, resolveDir: ROOT },
    bundle: true,
    platform: 'node',
    write: false,
  });
  writeFileSync(script, outputFiles[0].text);
  const workers = [];
  const { Worker } = await import('node:worker_threads');
  onTestFinished(() => Promise.all(workers.map((worker) => worker.terminate())));
  vi.resetModules();
  vi.doMock('../../src/system/runtime.js', () => ({ IS_STANDALONE: false, workerScript: () => script }));
  vi.doMock('../../src/system/engine-tuning.js', () => ({ tuneForBusyCores() {} }));
  vi.doMock('../../src/system/builtin.js', () => ({
    osModule: () => ({ availableParallelism: () => cores }),
    workerThreadsModule: () => ({
      Worker: class extends Worker {
        constructor(...args) {
          super(...args);
          workers.push(this);
        }
      },
    }),
  }));
  const { runOnAnyThread } = await import('../../src/system/threads/pool.js');
  const { runExitHooks } = await import('../../src/system/exit.js');
  const flags = new Int32Array(new SharedArrayBuffer(16));
  const job = {
    name: 'test',
    mustFinish: true,
    async run({ holdsUntil }) {
      Atomics.add(flags, RUNS, 1);
      if (holdsUntil !== undefined) await vi.waitUntil(() => Atomics.load(flags, holdsUntil), 30_000);
      return 'main';
    },
  };
  const run = (input = {}, cost = ENOUGH_FOR_A_WORKER) => runOnAnyThread(job, { flags, ...input }, cost);
  /** Keeps the main thread from taking another job, until the flag is set. */
  const occupyMain = async (holdsUntil = WORKER_HAS_STARTED) => {
    const done = run({ holdsUntil });
    await expect.poll(() => Atomics.load(flags, RUNS)).toBe(1);
    return { done };
  };
  return { run, occupyMain, flags, workers, runExitHooks };
}

test('a worker takes jobs while the main thread is busy, and each job runs once', async () => {
  const { run, occupyMain, flags } = await poolWith({ cores: 4 });
  const { done } = await occupyMain();
  const doers = await Promise.all([done, ...Array.from({ length: 200 }, () => run())]);
  expect([new Set(doers), flags[RUNS]]).toEqual([new Set(['main', 'worker']), 201]);
});

test.each([
  ['one core', 1, 10, ENOUGH_FOR_A_WORKER, 0],
  ['a little work', 8, 10, 1000, 0],
  ['one job', 8, 1, 100 * ENOUGH_FOR_A_WORKER, 0],
  ['two cores', 2, 10, ENOUGH_FOR_A_WORKER, 1],
  ['many cores', 64, 10, ENOUGH_FOR_A_WORKER, 3],
])('the number of workers for %s', async (_, cores, jobs, cost, expected) => {
  const { run, workers } = await poolWith({ cores });
  await Promise.all(Array.from({ length: jobs }, () => run({}, cost)));
  expect(workers).toHaveLength(expected);
});

test("an error in a worker's job keeps its code", async () => {
  const { run, occupyMain } = await poolWith();
  const { done } = await occupyMain();
  await expect(run({ action: 'fail' })).rejects.toMatchObject({ message: 'no space', code: 'ENOSPC' });
  await done;
});

test('a worker that crashes fails only the job that it was doing', async () => {
  const { run, occupyMain } = await poolWith();
  const { done } = await occupyMain();
  const results = await Promise.allSettled([run({ action: 'crash' }), run(), done]);
  expect(results.map(({ value, reason }) => value ?? reason.message)).toEqual(['crashed', 'main', 'main']);
  expect(await Promise.all([run(), run()])).toEqual(['main', 'main']);
});

test('the main thread does all the work if a worker cannot start', async () => {
  const { run, occupyMain, workers, flags } = await poolWith({ source: 'throw new Error("broken")' });
  const { done } = await occupyMain(MAY_END);
  const waiting = run();
  await new Promise((resolve) => workers[0].on('exit', resolve));
  Atomics.store(flags, MAY_END, 1);
  expect(await Promise.all([done, waiting, run()])).toEqual(['main', 'main', 'main']);
});

test('at exit, a worker finishes the job that it is doing and starts no other', async () => {
  const { run, occupyMain, flags, runExitHooks } = await poolWith();
  const { done } = await occupyMain(HAS_ENDED);
  const lingering = run({ action: 'linger' });
  void run();
  await expect.poll(() => Atomics.load(flags, WORKER_HAS_STARTED)).toBe(1);
  // The job is let go only once the main thread is about to wait for it.
  const { wait } = Atomics;
  const spy = vi.spyOn(Atomics, 'wait').mockImplementation((...args) => {
    Atomics.store(flags, MAY_END, 1);
    Atomics.notify(flags, MAY_END);
    return wait(...args);
  });
  runExitHooks();
  spy.mockRestore();
  expect(Atomics.load(flags, HAS_ENDED)).toBe(1);
  await Promise.all([done, lingering]);
  expect(flags[RUNS]).toBe(2);
});
