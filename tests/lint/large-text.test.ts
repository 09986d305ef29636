// The linter and the library on texts beyond the limits of a justfile.
import { expect, test } from 'vitest';
import { format, lint, parse } from '../../src/api/index.js';

const LARGE = '# x\n'.repeat(4_200_000);
const TOO_LARGE = [{ message: expect.stringContaining('larger than the limit of 16 MiB') }];

test('a text of more than 16 MiB is refused, and is not lost by `format`', async () => {
  expect(parse(LARGE).diagnostics).toMatchObject(TOO_LARGE);
  expect(format(LARGE) === LARGE).toBe(true);
  expect(await lint('/no-such-project/justfile', { readFile: () => LARGE })).toMatchObject(TOO_LARGE);
});

test('a text with too many tokens gets that one error', async () => {
  const entries = await lint('/no-such-project/justfile', { readFile: () => '#\n'.repeat(1_100_000) });
  expect(entries).toMatchObject([{ message: expect.stringContaining('limit of 2000000 tokens') }]);
});
