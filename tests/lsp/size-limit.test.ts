// Documents and messages that are too large for the language server.
import { once } from 'node:events';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BoundedReader } from '../../src/lsp/message-reader.js';
import { KEPT_BYTES } from '../../src/lsp/size-limit.js';
import { editor } from '../support/editor.js';

const LONG = `# ${'é'.repeat(600_000)}\n`;
const TALL = '#\n'.repeat(50_001);
const REFUSAL = expect.stringMatching(/larger than the language server's limit.*\nhelp: split it/);

describe.each([
  ['bytes', LONG],
  ['lines', TALL],
])('a text with too many %s', (_, large) => {
  test('is refused while it is large, and other documents are served', async () => {
    const opened = await editor({ justfile: 'a: b\n', 'other/justfile': 'c: d\n' });
    opened.type('other/justfile').type('justfile').type('justfile', `a:   b\n${large}`);
    expect(await opened.diagnostics()).toMatchObject([{ message: REFUSAL, range: { start: { line: 0 } } }]);
    expect([await opened.ask('formatting'), await opened.ask('documentSymbol')]).toEqual([null, []]);
    expect(await opened.diagnostics('other/justfile')).toMatchObject([{ message: expect.stringContaining('`d`') }]);
    opened.type('justfile', 'a:\n');
    expect(await opened.diagnostics()).toEqual([]);
  });

  test('is refused at its import, and stops a rename', async () => {
    const opened = await editor({ justfile: "‸a:\nimport 'big.just'\n", 'big.just': `b: a\n${large}` });
    expect(await opened.diagnostics()).toMatchObject([{ message: REFUSAL, range: { start: { line: 1 } } }]);
    await expect(opened.ask('rename', { newName: 'c' })).rejects.toThrow('too large');
  });
});

test('a text at the limit is served', async () => {
  const opened = await editor(`‸a:\n${'#\n'.repeat(49_999)}`);
  expect(await opened.diagnostics()).toEqual([]);
});

test('a range does not make the start of a text that was cut pass for the whole', async () => {
  const opened = await editor();
  const textDocument = { uri: opened.uriOf('justfile'), version: 2 };
  opened.type('justfile', `a:\n${'#'.repeat(KEPT_BYTES)}`);
  const range = { start: { line: 1, character: 0 }, end: { line: 1, character: KEPT_BYTES } };
  opened.notify('didChange', { textDocument, contentChanges: [{ range, text: '' }] });
  await opened.idle();
  expect(opened.published.get('justfile')).toMatchObject({ version: 2, diagnostics: [{ message: REFUSAL }] });
});

describe('the reader', () => {
  const framed = (body, length = Buffer.byteLength(body)) => `Content-Length: ${length}\r\n\r\n${body}`;
  const NEXT = framed('{"id":2}');

  async function read(text, chunkSize = 65_536) {
    const bytes = Buffer.from(text);
    const count = Math.ceil(bytes.length / chunkSize);
    const input = Readable.from(
      Array.from({ length: count }, (_, n) => bytes.subarray(n * chunkSize, (n + 1) * chunkSize)),
    );
    const [messages, errors] = [[], []];
    const reader = new BoundedReader(input);
    reader.onError(({ message }) => errors.push(message));
    reader.listen((message) => messages.push(message));
    await once(input, 'end');
    return { messages, errors };
  }

  test('gives what was sent, however the input is cut into chunks', async () => {
    const messages = fc.array(fc.record({ params: fc.jsonValue({ stringUnit: 'binary' }), text: fc.string() }));
    const property = fc.asyncProperty(messages, fc.integer({ min: 1, max: 2000 }), async (sent, chunkSize) => {
      const bodies = sent.map((message) => JSON.stringify(message, null, chunkSize % 2));
      const input = bodies.map((body) => `Content-Type: a/b\r\n${framed(`${body}\n`)}`).join('');
      expect(await read(input, chunkSize)).toEqual({ messages: bodies.map((body) => JSON.parse(body)), errors: [] });
    });
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });

  test.each(['x', '"\\\n', '😀', '\u0001'])(
    'keeps the start of a long string of %j, and all around it',
    async (unit) => {
      const text = `a${unit.repeat(KEPT_BYTES / Buffer.byteLength(unit) + 1000)}`;
      const { messages, errors } = await read(framed(JSON.stringify({ text, uri: 'u' })) + NEXT);
      const kept = messages[0].text;
      expect([errors, messages[0].uri, messages[1]]).toEqual([[], 'u', { id: 2 }]);
      expect([text.startsWith(kept.slice(0, -1)), kept.length < text.length]).toEqual([true, true]);
      expect(Buffer.byteLength(kept)).toBeGreaterThanOrEqual(KEPT_BYTES);
    },
  );

  test('takes a whole message whose header announces more', async () => {
    expect(await read(framed('{"id":1}', 1e15) + NEXT)).toEqual({ messages: [{ id: 1 }, { id: 2 }], errors: [] });
  });

  test.each([
    ['a length that is too small', framed('{"id":1,"method":"x"}', 5)],
    ['a negative length', framed('{"id":1}', -1)],
    ['a length that is no number', framed('{"id":1}', 'many')],
    ['an empty message', framed('')],
    ['half a message under a huge length', framed('{"id":', 1e15)],
    ['a header without end', 'x'.repeat(100_000)],
    ['a huge array', framed(`{"a":[${'0,'.repeat(8_000_000)}0]}`)],
  ])('reports %s, and goes on', async (_, damaged) => {
    const { messages, errors } = await read(damaged + NEXT);
    expect([messages, errors.length > 0]).toEqual([[{ id: 2 }], true]);
  });
});
