import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    globalSetup: 'tests/support/build.ts',
    // Tests wait for conditions, never for a fixed time, so this only bounds a hang.
    testTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
  },
});
