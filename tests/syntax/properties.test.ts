import fc from 'fast-check';
import { expect, test } from 'vitest';
import { JrError } from '../../src/diagnostics/error.js';
import { renderError } from '../../src/diagnostics/render.js';
import { formatJustfile } from '../../src/present/format.js';
import { dumpJson } from '../../src/present/json.js';
import { compile, parseText } from '../support/compile.js';
import { generated, tokenSoup } from '../support/texts.js';

test.each([
  ['any text', fc.string({ unit: 'binary' }), 500],
  ['token soup', tokenSoup, 5000],
  ['a damaged justfile', generated, 500],
])('the parser answers %s with a tree or a diagnostic', (_, texts, numRuns) => {
  const answers = (text) => {
    try {
      return Array.isArray(parseText(text).items);
    } catch (error) {
      if (!(error instanceof JrError)) throw error;
      return error.at.start <= text.length && renderError(error, false).includes('^');
    }
  };
  fc.assert(fc.property(texts, answers), { seed: 1, numRuns });
});

/** Formatting moves attributes, and their places decide the order of those that are otherwise alike. */
async function meaningOf(text) {
  const dump = JSON.parse(dumpJson(await compile(text)));
  for (const recipe of Object.values(dump.recipes))
    recipe.attributes = recipe.attributes.map((attribute) => JSON.stringify(attribute)).sort();
  return dump;
}

test('formatting is idempotent and keeps the meaning', async () => {
  const property = fc.asyncProperty(generated, async (text) => {
    const meaning = await meaningOf(text).catch(() => undefined);
    fc.pre(meaning !== undefined);
    const formatted = formatJustfile(parseText(text));
    const again = formatJustfile(parseText(formatted));
    // As in just, attributes that tie are ordered by their columns, so they may swap once after getting lines of their own.
    const mayTie = parseText(text).items.some(
      ({ attributes }) => attributes.filter(({ name }) => /^(arg|env|metadata)$/.test(name)).length > 1,
    );
    expect(again.split('\n').sort()).toEqual(formatted.split('\n').sort());
    expect(formatJustfile(parseText(again))).toBe(mayTie ? again : formatted);
    expect(await meaningOf(formatted)).toEqual(meaning);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});
