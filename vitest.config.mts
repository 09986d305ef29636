import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** These replace modules, so they cannot share a worker with others. */
const MOCKING = [
  'tests/cache/store/junctions.test.ts',
  'tests/run/output/channels.test.ts',
  'tests/run/schedule/model.test.ts',
];

const COMMON = {
  // Tests spend much of their time waiting for processes.
  maxWorkers: availableParallelism() + 2,
  // Tests wait for conditions, never for a fixed time, so these only bound a hang.
  testTimeout: 120_000,
  hookTimeout: 120_000,
  setupFiles: ['tests/support/properties.ts'],
  expect: { poll: { timeout: 30_000, interval: 25 } },
};

export default defineConfig({
  test: {
    ...COMMON,
    globalSetup: ['tests/support/build.ts', 'tests/portable/wine.ts'],
    projects: [
      { test: { ...COMMON, name: 'main', include: ['tests/**/*.test.ts'], exclude: MOCKING, isolate: false } },
      { test: { ...COMMON, name: 'mocking', include: MOCKING } },
    ],
  },
});
