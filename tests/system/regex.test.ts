import fc from 'fast-check';
import { RRegex } from 'rregex';
import { expect, test } from 'vitest';
import { compileRegex } from '../../src/system/regex.js';
import { parseSimplePattern } from '../../src/system/regex/syntax.js';

const RUNS = Number(process.env.RUNS ?? 300);
const joined = (piece, maxLength) => fc.array(piece, { maxLength }).map((pieces) => pieces.join(''));
const word = (text) => fc.constantFrom(...text.split(' '));

const text = joined(fc.constantFrom(...'aaabbbZ01_-.^]&, \t\n\r\v\f\x1c\0é٣'), 6);
const set = joined(word('a b z Z 0 - - ^ a-b 0-9 \\d \\w \\s \\S \\- \\] \\n . & ~ [ , :'), 4).map((all) => `[${all}]`);
const { pattern: wellFormed } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { maxDepth: 3 },
    word('a a b b . 0 - _ \\d \\w \\s \\D \\W \\S \\. \\n \\t \\r ^ $'),
    set,
    fc.tuple(word('( (?:'), tie('pattern')).map(([open, inner]) => `${open}${inner})`),
  ),
  repeat: fc.tuple(tie('atom'), word('      * + ? *? +? {2} {0} {1,} {0,2} {2,3}?')).map((pair) => pair.join('')),
  pattern: fc.array(joined(tie('repeat'), 3), { minLength: 1, maxLength: 2 }).map((all) => all.join('|')),
}));
const noise = joined(fc.constantFrom(...'ab01\\\\[[]]--^$(){},|*+?.:&~ #<>/"\'=@_dwsbxPé'), 8);

test.each([
  ['well-formed', wellFormed, 0.35],
  ['anchored', wellFormed.map((pattern) => `^(?:${pattern})$`), 0.35],
  ['random', noise, 0.2],
])('%s patterns that take the short cut match as in the crate', async (_, patterns, leastShare) => {
  let simple = 0;
  await fc.assert(
    fc.asyncProperty(patterns, fc.array(text, { minLength: 8 }), async (pattern, texts) => {
      if (!parseSimplePattern(pattern)) return;
      simple++;
      const [ours, crate] = [await compileRegex(pattern), new RRegex(pattern)];
      expect(texts.map((each) => ours.isMatch(each))).toEqual(texts.map((each) => crate.isMatch(each)));
      crate.free();
    }),
    { seed: 7, numRuns: RUNS },
  );
  expect(simple / RUNS).toBeGreaterThan(leastShare);
});

test.each(['^v\\d+\\.\\d+\\.\\d+$', 'debug|release', '^(?:[a-z][a-z0-9_-]*)$', '.*\\.tar\\.gz', '[0-9a-f]{7,40}'])(
  '%s needs no crate',
  (pattern) => expect(parseSimplePattern(pattern)).toBeDefined(),
);

test.each(['\\w{80}', '\\W{80}', '[^\\w]{80}', '[\\w\\d\\s]{80}', `${'('.repeat(66)}a${')+'.repeat(66)}`])(
  'the largest simple patterns are within the limits of the crate: %s',
  (pattern) => {
    expect(parseSimplePattern(pattern)).toBeDefined();
    expect(new RRegex(pattern).isMatch('')).toBe(false);
  },
);

// With backtracking, none of these would ever end.
test.each(['^(a+)+$', '^(a|a)*$', '^(a*)*b', `^${'('.repeat(60)}a${')+'.repeat(60)}$`, '(.*){20}b'])(
  '%s ends on a long text',
  async (pattern) => {
    expect(parseSimplePattern(pattern)).toBeDefined();
    expect((await compileRegex(pattern)).isMatch(`${'a'.repeat(2000)}!`)).toBe(false);
  },
);
