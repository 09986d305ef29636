import fc from 'fast-check';
import { pack } from 'tar-stream';
import { expect, test } from 'vitest';
import { listTar } from '../../../src/cache/store/any-tar.js';
import { listPlainTar } from '../../../src/cache/store/plain-tar.js';

async function tarOf(entries) {
  const tar = pack();
  for (const { size = 0, ...header } of entries) {
    if (header.type === 'file') tar.entry({ ...header, linkname: null }, Buffer.alloc(size, 'ustar\0'));
    else tar.entry(header.type === 'symlink' ? header : { ...header, name: `${header.name}/`, linkname: null });
  }
  tar.finalize();
  const chunks = [];
  for await (const chunk of tar) chunks.push(chunk);
  return Buffer.concat(chunks);
}

const word = fc.oneof(
  { weight: 12, arbitrary: fc.stringMatching(/^[a-z 0.\n-]{1,9}$/) },
  { weight: 3, arbitrary: fc.integer({ min: 40, max: 101 }).map((length) => 'x'.repeat(length)) },
  { weight: 1, arbitrary: fc.constant('é') },
);
const name = fc.array(word, { minLength: 1, maxLength: 3 }).map((words) => words.join('/'));
const entry = fc.record({
  name,
  linkname: name,
  type: fc.constantFrom('file', 'directory', 'symlink'),
  mode: fc.integer({ min: 1, max: 0o7777 }),
  size: fc.constantFrom(0, 1, 511, 512, 513, 1024),
});

test('it lists an archive as tar-stream does, or leaves it to tar-stream', async () => {
  const counts = { listed: 0, left: 0 };
  const property = fc.asyncProperty(fc.array(entry, { maxLength: 4 }), async (entries) => {
    const tar = await tarOf(entries);
    const plain = listPlainTar(tar);
    counts[plain ? 'listed' : 'left']++;
    const expected = await listTar(tar);
    expect([...(plain ?? expected)]).toEqual([...expected]);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
  expect(Math.min(counts.listed, counts.left)).toBeGreaterThan(50);
});

test('it lists no archive that is cut short, or that has more after its end', async () => {
  const tar = await tarOf(['a', 'b'].map((each) => ({ name: each, type: 'file', size: 1500 })));
  const lengths = Array.from({ length: tar.length / 256 }, (_, index) => index * 256);
  expect(lengths.filter((length) => listPlainTar(tar.subarray(0, length)))).toEqual([]);
  expect([listPlainTar(tar).size, listPlainTar(Buffer.concat([tar, tar]))]).toEqual([2, undefined]);
});
