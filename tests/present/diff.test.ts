import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { diffLines } from '../../src/present/diff/render.js';
import { plain } from '../../src/system/style.js';
import { textPair } from '../support/text-pairs.js';

test('marks whole lines, deletions first', () => {
  expect(diffLines('a\nb\n\n\nc', 'a\nB\n\nc\n', plain)).toBe(' a\n-b\n-\n+B\n \n-c\n+c\n');
});

test('always holds both texts', () => {
  const texts = fc
    .array(fc.constantFrom('a\n', 'b\n', 'c\n', 'd\n', '\n'), { maxLength: 30, size: 'max' })
    .map((lines) => lines.join(''));
  const without = (diff, tag) =>
    diff
      .split(/(?<=\n)/)
      .filter((line) => line[0] !== tag)
      .map((line) => line.slice(1))
      .join('');
  const holds = (before, after) =>
    without(diffLines(before, after, plain), '+') === before && without(diffLines(before, after, plain), '-') === after;
  fc.assert(fc.property(texts, texts, holds), { seed: 1, numRuns: 1000 });
});

// The digests are of the diffs that just 1.59.0 makes of the same pairs.
test.each([
  ['short, with many repeats', 300, '5c32b988020697a7'],
  ['too different to search in full', 10, 'a16218afc8de0d51'],
  ['a few lines against very many', 40, 'a71eafa0794d5d52'],
  ['long runs behind stray lines', 100, 'f9b7224c58674ac7'],
  ['large, with lines that the other lacks', 60, '6cdc736abd89bbfd'],
  ['large, with next to nothing in common', 100, 'f74875d950aec16b'],
  ['huge, with runs between changes', 4, 'b478c2521f115408'],
])('aligns texts as just does: %s', (shape, count, digest) => {
  const hash = createHash('sha256');
  for (let seed = 0; seed < count; seed++) hash.update(diffLines(...textPair(shape, seed), plain));
  expect(hash.digest('hex').slice(0, 16)).toBe(digest);
});
