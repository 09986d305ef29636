import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { JrError } from '../../../src/diagnostics/error.js';
import { Source } from '../../../src/diagnostics/source.js';
import { channelsFor } from '../../../src/run/output/channel.js';
import { lineEnders, log } from '../../../src/system/output.js';
import { Screen } from '../../support/screen.js';

const system = vi.hoisted(() => ({ writes: [], isJoined: true }));

vi.mock('node:fs', async (original) => ({
  ...(await original()),
  fstatSync: (stream) => ({ dev: 1n, ino: system.isJoined ? 1n : BigInt(stream), isCharacterDevice: () => false }),
  writeSync(stream, bytes) {
    system.writes.push([stream, Buffer.from(bytes)]);
    return bytes.length;
  },
}));

afterEach(() => void vi.unstubAllEnvs());

/** Opens channels for the recipes `a` and `b`. */
async function open(output, { isOnActions = false, isJoined = true, dryRun = false } = {}) {
  vi.stubEnv('GITHUB_ACTIONS', String(isOnActions));
  Object.assign(system, { writes: [], isJoined });
  lineEnders.clear();
  const opener = await channelsFor({ output, color: 'never', dryRun, invocationDirectory: '/' });
  return ['a', 'b'].map((label) => {
    const channel = opener(label, { source: new Source('/justfile', 'justfile', 'a:'), start: 0, end: 1 });
    return {
      channel,
      out: (text) => channel.stdout(Buffer.from(text)),
      err: (text) => channel.stderr(Buffer.from(text)),
      close: (error) => channel.close(error),
    };
  });
}

const written = (only) =>
  Buffer.concat(system.writes.filter(([stream]) => stream === (only ?? stream)).map(([, bytes]) => bytes)).toString();
const shown = () => new Screen(written()).lines;

const SEEDED = { seed: 11, numRuns: 400 };
const COLORS = ['31', '1;32', '38;5;1', '38;2;0;1;0', '44', '39', '22', '49', '0', ''].map((code) => `\x1b[${code}m`);
const RETURNS = ['\r', '\r\x1b[K', '\r\x1b[2K', '\x1b[2K\r', '\x1b[2K\x1b[1G'];
const textWith = (...tokens) =>
  fc
    .array(fc.constantFrom('x', 'yy', 'é', '█▌', '🙂', '\n', '\n', '\r\n', ...tokens), { maxLength: 30, size: 'max' })
    .map((parts) => `${parts.join('')}z\n`);
const cuts = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });

function pieces(text, lengths) {
  const bytes = Buffer.from(text);
  const result = [];
  for (let at = 0; at < bytes.length; at += result.at(-1).length)
    result.push(bytes.subarray(at, at + lengths[result.length % lengths.length]));
  return result;
}

/** Has both recipes write their text in turns, cut at any byte. */
function writeInTurns(recipes, texts, lengths, streams = ['out', 'out']) {
  const queues = texts.map((text) => pieces(text, lengths));
  while (queues.some((queue) => queue.length > 0))
    for (const [index, queue] of queues.entries()) if (queue.length > 0) recipes[index][streams[index]](queue.shift());
  for (const recipe of recipes) recipe.close();
}

const alone = (text) => new Screen(text).lines.slice(0, -1);
const behind = (prefix) =>
  shown()
    .filter((line) => line.startsWith(prefix))
    .map((line) => line.slice(prefix.length));

describe('prefixed, on a model of a screen', () => {
  test('shows behind a plain prefix what the recipe would show alone, however its output is cut', () =>
    fc.assert(
      fc.asyncProperty(textWith(...COLORS, ...RETURNS), cuts, fc.boolean(), async (text, lengths, isOnActions) => {
        writeInTurns(await open('prefixed', { isOnActions }), [text, ''], lengths);
        expect(shown()).toEqual([...alone(text).map((line) => `[a] ${line}`), '']);
        expect(new Screen(written()).pen).toBe('');
      }),
      SEEDED,
    ));

  test('keeps the colours of two recipes apart', () =>
    fc.assert(
      fc.asyncProperty(textWith(...COLORS), textWith(...COLORS), cuts, async (first, second, lengths) => {
        const texts = [first, second].map((text) => text.replaceAll('\r', ''));
        writeInTurns(await open('prefixed'), texts, lengths, ['out', 'err']);
        expect([behind('[a] '), behind('[b] ')]).toEqual(texts.map(alone));
      }),
      SEEDED,
    ));

  test("never lets a progress bar touch another recipe's lines", () =>
    fc.assert(
      fc.asyncProperty(textWith(...COLORS, ...RETURNS), textWith(), cuts, async (bars, lines, lengths) => {
        const plain = lines.replaceAll('\r', '');
        writeInTurns(await open('prefixed'), [bars, plain], lengths, ['err', 'out']);
        expect(behind('[b] ')).toEqual(alone(plain));
        expect(shown().filter((line) => !/^\[[ab]\] [^[\ufffd]*$/.test(line))).toEqual(['']);
      }),
      SEEDED,
    ));

  test.each([
    ['before', ['\r10%', '\r20%', '\r30%']],
    ['after', ['10%\r', '20%\r', '30%\r']],
    ['by an escape sequence', ['\x1b[2K\x1b[G10%', '\x1b[2K\x1b[G20%', '\x1b[2K\x1b[G30%']],
  ])('shows each frame of a bar at once, when it returns %s', async (_, frames) => {
    const [a] = await open('prefixed');
    const screens = frames.map((frame) => a.err(frame) && shown());
    expect(screens).toEqual([['[a] 10%'], ['[a] 20%'], ['[a] 30%']]);
    a.close();
    expect(shown()).toEqual(['[a] 30%', '']);
  });

  test("starts a new line for jr's own messages, but not for a stream that goes elsewhere", async () => {
    const [a, b] = await open('prefixed', { isJoined: false });
    a.err('10%\r');
    b.out('line\n');
    a.err('20%\r');
    log('error: elsewhere');
    a.err('\n');
    expect(written(2)).toBe('[a] 10%\r[a] 20%\r\nerror: elsewhere\n');
  });

  test('carries a colour past an echoed line, and adds no line for a last reset', async () => {
    const [a] = await open('prefixed');
    a.err('\x1b[31mone\n');
    a.channel.log('echoed');
    a.err('two\n\x1b[0m');
    a.close();
    expect(shown()).toEqual(['[a] <31>one', '[a] echoed', '[a] <31>two', '']);
  });
});

test('grouped shows each recipe as it would look alone', () =>
  fc.assert(
    fc.asyncProperty(textWith(...COLORS, '\r'), textWith(...COLORS), cuts, async (first, second, lengths) => {
      writeInTurns(await open('grouped'), [`${first}\x1b[31m`, second.slice(0, -1)], lengths);
      expect(shown()).toEqual([...alone(first), ...alone(second), '']);
    }),
    SEEDED,
  ));

describe('failures', () => {
  test.each([
    ['succeeds', undefined, ''],
    ['fails', new JrError('failed'), 'cmd\nout\n'],
    ['fails without a message', new JrError('failed', { silent: true }), 'cmd\nout\n'],
    ['times out or is interrupted', new JrError('timed out', { kind: 'stopped' }), 'cmd\nout\n'],
    ['is stopped for the sake of another', new JrError('stopped', { kind: 'stopped', silent: true }), ''],
  ])('a recipe that %s', async (_, error, expected) => {
    const [a] = await open('failures');
    a.channel.log('cmd');
    a.out('out');
    a.channel.warn('');
    a.close(error);
    a.close(new JrError('too late'));
    expect(written()).toBe(expected || '\n');
  });

  test('shows everything in a dry run', async () => {
    const [a] = await open('failures', { dryRun: true });
    a.channel.log('cmd');
    a.close();
    expect(written()).toBe('cmd\n');
  });
});

/** A model of how GitHub Actions reads a log. */
function runner(text) {
  const result = { log: [], annotations: [], problems: [] };
  const secrets = [];
  let isInGroup = false;
  let stopToken;
  for (const line of text.split(/\r\n|\r|\n/)) {
    const [, given, value] = /^\s*::([\w-]+)(?: .*?)?::(.*)/.exec(line) ?? [];
    const name = stopToken ? undefined : given;
    if (stopToken && given === stopToken) stopToken = undefined;
    else if (name === 'stop-commands') stopToken = value;
    else if (name === 'add-mask') secrets.push(value);
    else if (name === 'warning') result.annotations.push(value);
    else if (name === 'group' || name === 'endgroup') {
      if (isInGroup === (name === 'group')) result.problems.push(line);
      isInGroup = name === 'group';
    } else result.log.push(secrets.reduce((masked, secret) => masked.replaceAll(secret, '***'), line));
  }
  if (isInGroup) result.problems.push('a group is left open');
  if (stopToken) result.problems.push('commands are left stopped');
  return result;
}

describe.each(['prefixed', 'grouped', 'failures'])('%s on GitHub Actions', (mode) => {
  const LINES = ['text', 'a::b', ':', '  ', '::warning file=a::w', ' ::warning::w', '::group::g', '::endgroup::'];
  const script = (token) =>
    fc
      .array(
        fc.tuple(fc.constantFrom(...LINES, `::stop-commands::${token}`, `::${token}::`), fc.constantFrom('\n', '\r\n')),
        { maxLength: 12 },
      )
      .map((lines) => lines.flat().join(''));

  test('every annotation arrives, and groups are balanced and flat', () =>
    fc.assert(
      fc.asyncProperty(script('One'), script('two'), cuts, async (first, second, lengths) => {
        writeInTurns(await open(mode, { isOnActions: true }), [first, second], lengths, ['out', 'err']);
        const { annotations, problems, log: lines } = runner(written());
        expect([annotations, problems]).toEqual([[first, second].flatMap((text) => runner(text).annotations), []]);
        const texts = (all) => all.filter((line) => /text|a::b/.test(line)).length;
        expect(texts(lines)).toBe(mode === 'failures' ? 0 : texts(runner(first + second).log));
      }),
      SEEDED,
    ));

  test.each(['out', 'err'])('a mask on std%s is in force before its recipe ends', async (stream) => {
    const [a, b] = await open(mode, { isOnActions: true });
    for (const piece of ['\x1b[31mred\n50%\r:', ':add-mask::sec', 'ret\n']) a[stream](piece);
    b.out('the secret\n');
    b.close(new JrError('failed'));
    a.close();
    expect(runner(written()).log.join('\n')).toMatch(/the \*\*\*/);
    expect(runner(written()).log.join('\n')).not.toContain('secret');
  });

  test('a mask counts while another recipe has stopped commands', async () => {
    const [a, b] = await open(mode, { isOnActions: true });
    a.out('::stop-commands::token\n');
    b.out('::add-mask::secret\nthe secret\n');
    a.out('::warning::quoted\n');
    for (const recipe of [a, b]) recipe.close(new JrError('failed'));
    const { log: lines, annotations, problems } = runner(written());
    expect(lines.join('\n')).toMatch(/the \*\*\*/);
    expect([annotations, problems]).toEqual([[], []]);
  });

  test('a mask counts without a line end, and from a background process', async () => {
    const [a] = await open(mode, { isOnActions: true });
    a.out('::add-mask::one');
    a.close();
    a.out('::add-mask::two\n');
    expect(written()).toBe('::add-mask::one\n::add-mask::two\n');
  });
});

test('any line that starts with :: loses its prefix, but only on GitHub Actions', async () => {
  for (const isOnActions of [true, false]) {
    const [a] = await open('prefixed', { isOnActions });
    a.out('::1 localhost\n');
    expect(written()).toBe(`${isOnActions ? '' : '[a] '}::1 localhost\n`);
  }
});
