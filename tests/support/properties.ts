// fast-check reports a failure only once it has shrunk it. Where each try starts processes, that can take longer than
// the test may, and vitest would then report a timeout. These limits end a property first, with its counterexample.
import fc from 'fast-check';
import { TestRunner } from 'vitest';

/** The shares of the test's own time limit that one try may take, and that the whole property may take. */
const [ONE_TRY, ALL_TRIES] = [0.5, 0.8];
const INSTALLED = Symbol.for('jr.property-limits');

const timeLimit = (share) => share * TestRunner.getCurrentTest().timeout;

// Test files share a worker, and this file is run again for each of them.
if (!globalThis[INSTALLED]) {
  globalThis[INSTALLED] = true;
  fc.installGlobalPlugin((...args) =>
    fc.interruptAfterTimeLimit(timeLimit(ALL_TRIES), { failOnInterrupt: true })(...args),
  );
  fc.installGlobalPlugin((...args) => fc.timeout(timeLimit(ONE_TRY))(...args));
}
