import fc from 'fast-check';
import { test } from 'vitest';
import { decode, encode } from '../../../src/system/files/encoding.js';

test('any bytes without a UTF-16 mark are written back as they were read', () => {
  const roundTrips = (content) => {
    const bytes = Buffer.from([0x23, ...content]);
    const { text, encoding } = decode(bytes);
    return encode(text, encoding).equals(bytes);
  };
  const mixed = fc
    .array(
      fc.oneof(
        fc.uint8Array({ maxLength: 4 }),
        fc.string({ unit: 'binary' }).map((text) => Buffer.from(text)),
      ),
    )
    .map((parts) => Buffer.concat(parts));
  fc.assert(fc.property(mixed, roundTrips), { seed: 1, numRuns: 1000 });
});
