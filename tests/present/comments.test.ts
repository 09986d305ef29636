import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { format, parse } from '../../src/api/index.js';
import { textOf } from '../../src/diagnostics/source.js';
import { formatting } from '../../src/lsp/formatting.js';
import { tokenize } from '../../src/syntax/lexer.js';
import { source } from '../support/compile.js';
import { ok, project } from '../support/project.js';
import { generated } from '../support/texts.js';

/** A doc comment gets a space after its `#`. */
function commentsIn(text) {
  return tokenize(source(text))
    .filter(({ kind }) => kind === 'comment')
    .map((token) => textOf(token).slice(1).trim())
    .sort();
}

/** Valid justfiles, with a comment of its own at the end of most lines that can take one. */
const commented = fc
  .tuple(generated, fc.infiniteStream(fc.nat(3)))
  .filter(([text]) => parse(text).diagnostics.length === 0)
  .map(([text, choices]) => {
    const tokens = tokenize(source(text));
    const ends = tokens.filter(({ kind, start }, index) => {
      const isBody = /^[ \t]/.test(text.slice(text.lastIndexOf('\n', start - 1) + 1));
      return kind === 'eol' && !isBody && !['comment', 'eol', 'text', '}}'].includes(tokens[index - 1]?.kind);
    });
    return ends
      .filter(() => choices.next().value > 0)
      .reduceRight((result, { start }) => `${result.slice(0, start)} # at ${start}${result.slice(start)}`, text);
  })
  .filter((text) => parse(text).diagnostics.length === 0);

test('the library and the server format without losing a comment', () => {
  let besideAttributes = 0;
  const property = fc.property(commented, (text) => {
    const formatted = format(text);
    expect(commentsIn(formatted)).toEqual(commentsIn(text));
    expect(commentsIn(format(formatted))).toEqual(commentsIn(text));
    const document = TextDocument.create('justfile', 'just', 0, text);
    expect(TextDocument.applyEdits(document, formatting(document, '/justfile'))).toBe(formatted);
    besideAttributes += Number(/^\[.*\] # at/m.test(text));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
  expect(besideAttributes).toBeGreaterThan(100);
});

test('--fmt loses no comment, and the diff of --check puts back each one that it takes out', () => {
  for (const text of fc.sample(commented, { seed: 2, numRuns: 8 })) {
    const subject = project(text);
    const marks = (sign) =>
      subject
        .run('--fmt --check')
        .stdout.split('\n')
        .flatMap((line) => (line.startsWith(sign) ? (line.match(/at \d+/g) ?? []) : []))
        .sort();
    expect(marks('+')).toEqual(marks('-'));
    expect(subject.run('--fmt').status).toBe(0);
    expect(commentsIn(subject.read('justfile'))).toEqual(commentsIn(text));
  }
});

test("--check accepts such comments, and --dump and --show drop them as just's do", () => {
  const subject = project('[private] # why\ngo: dep # because\n    x\n\ndep: # last\n');
  expect(subject.run('--fmt --check')).toEqual(ok(''));
  expect(subject.run('--dump')).toEqual(ok('[private]\ngo: dep\n    x\n\ndep: # last\n'));
  expect(subject.run('--show go')).toEqual(ok('[private]\ngo: dep\n    x\n'));
});
