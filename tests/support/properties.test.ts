import fc from 'fast-check';
import { expect, test } from 'vitest';

test('a property whose every try hangs ends with a counterexample, before the test times out', async () => {
  const property = fc.asyncProperty(fc.array(fc.nat(), { minLength: 5 }), () => new Promise(() => undefined));
  await expect(fc.assert(property, { seed: 1 })).rejects.toThrow(/Counterexample: \[\[\d/);
}, 10_000);
