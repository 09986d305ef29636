import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SecretFilter } from '../../../src/run/output/secret-filter.js';
import { withoutQueries } from '../../../src/run/output/terminal-queries.js';
import { addSecret, hideSecrets } from '../../../src/system/secrets.js';

const cut = (text, places) => {
  const ends = [0, ...places.map((place) => place % (text.length + 1)).sort((a, b) => a - b), text.length];
  return ends.slice(1).map((end, index) => text.slice(ends[index], end));
};

test('a secret is hidden however the output is cut', () => {
  for (const secret of ['§a§b', '§b¶¶', '¶§']) addSecret(secret);
  const output = fc
    .array(fc.constantFrom('§a', '§b', '¶', '§', 'x', '\n'), { maxLength: 12 })
    .map((parts) => parts.join(''));
  const property = fc.property(output, fc.array(fc.nat()), (text, places) => {
    const passed = [];
    const filter = new SecretFilter((chunk) => passed.push(chunk) > 0);
    for (const chunk of cut(Buffer.from(text).toString('latin1'), places)) filter.take(Buffer.from(chunk, 'latin1'));
    filter.flush();
    // Secrets that touch are one `***` in a whole text, and may be two in a stream.
    expect(Buffer.concat(passed).toString().replace(/\*+/g, '***')).toBe(hideSecrets(text));
  });
  fc.assert(property, { seed: 31, numRuns: 1000 });
  expect(hideSecrets('x§a§b¶¶ §a')).toBe('x*** §a');
});

const QUERIES = [
  ...['6n', '?6n', '5n', 'c', '>c', '=0c', '>q', '?u', '18t', '21t', '?2026$p', '?1004h', '?25;1000h'].map(
    (end) => `\x1b[${end}`,
  ),
  '\x1b]11;?\x07',
  '\x1b]4;1;?\x1b\\',
  '\x1b]52;c;?\x07',
  '\x1bP+q544e\x1b\\',
  '\x1bP$qm\x1b\\',
  '\x1b_Gi=1,a=q;\x1b\\',
  '\x1bZ',
  '\xc2\x9b6n',
  '\x1b[\x1b[6n6n',
];
const OTHERS = [
  'ok\n',
  '\x1b[1;31m',
  '\x1b[2K\r',
  '\x1b[?25l',
  '\x1b[u',
  '\x1b]8;;http://a/b;?c\x1b\\',
  '\x1b]0;what;?\x07',
  '\xff',
];

test('a log loses its terminal queries and nothing else, however it is cut', () => {
  const property = fc.property(
    fc.array(fc.constantFrom(...QUERIES, ...OTHERS)),
    fc.array(fc.nat()),
    (parts, places) => {
      const kept = parts.filter((part) => OTHERS.includes(part));
      expect(withoutQueries(cut(parts.join(''), places)).join('')).toBe(kept.join(''));
    },
  );
  fc.assert(property, { seed: 31, numRuns: 500 });
});
