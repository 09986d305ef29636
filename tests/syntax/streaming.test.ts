import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Source } from '../../src/diagnostics/source.js';
import { tokenize } from '../../src/syntax/lexer.js';
import { parse } from '../../src/syntax/parser.js';
import { generated } from '../support/texts.js';

function outcome(work) {
  try {
    return JSON.stringify(work(), (key, value) =>
      key === 'source' ? undefined : value instanceof Map ? [...value] : value,
    );
  } catch ({ message, at, help }) {
    return `${message} ${at.start} ${help}`;
  }
}

test('reading tokens as they are needed gives the tree, or the error, of reading them all first', () => {
  // The lead-in moves the end of each batch of tokens, and the dropping of old ones, through the text.
  const property = fc.property(fc.nat(400), generated, generated, (lines, first, second) => {
    const source = new Source('/justfile', 'justfile', `${'#\n'.repeat(lines)}${first}\n${second}`);
    expect(outcome(() => parse(source))).toBe(outcome(() => parse(source, tokenize(source))));
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
