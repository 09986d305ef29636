import { once } from 'node:events';
import { createServer } from 'node:http';
import { networkInterfaces } from 'node:os';
import { describe, expect, onTestFinished, test } from 'vitest';
import { LineFinder } from '../../../src/run/lifetime/readiness/lines.js';
import { isListening, obstacleTo } from '../../../src/run/lifetime/readiness/network.js';

const ADDRESSES = Object.values(networkInterfaces()).flatMap((entries) => entries.map(({ address }) => address));
const LOOPBACK = ['127.0.0.1', '::1'].filter((address) => ADDRESSES.includes(address));

describe('a line', () => {
  const finds = (pattern, chunks) => {
    const finder = new LineFinder({ isMatch: (text) => pattern.test(text) });
    return chunks.some((chunk) => finder.findsIn(chunk));
  };

  test.each([
    [/^ready in \d+ ms$/, 'other\n\x1b[1;32mready\x1b[0m in 12 ms\r\n', true],
    [/^prêt$/, '10%\r99%\rprêt\n', true],
    [/^db> /, 'db> ', true],
    [/^ready$/, 'ready or not\n', false],
    [/not.ready/s, 'not\nready\n', false],
  ])('%s in %j: %s, wherever the chunks end', (pattern, text, expected) => {
    const bytes = Buffer.from(text);
    for (let cut = 0; cut <= bytes.length; cut++)
      expect(finds(pattern, [bytes.subarray(0, cut), bytes.subarray(cut)])).toBe(expected);
  });
});

describe.each(LOOPBACK)('a server on %s alone', (address) => {
  async function serve() {
    const server = createServer(({ url, headers }, response) => {
      const renamed = headers.host.startsWith('localhost') ? '127.0.0.1' : 'localhost';
      const location = {
        '/moved': '/200',
        '/loop': '/loop',
        '/away': 'http://127.0.0.1:1/',
        '/renamed': `http://${renamed}:${server.address().port}/200`,
      }[url];
      if (location) response.writeHead(302, { location }).end();
      else if (url === '/page') response.writeHead(/text\/html|\*\/\*/.test(headers.accept) ? 200 : 404).end();
      else if (url === '/endless') response.write('.');
      else if (url !== '/silent') response.writeHead(Number(url.slice(1))).end();
    }).listen(0, address);
    await once(server, 'listening');
    onTestFinished(() => void server.close().closeAllConnections());
    return server;
  }

  test('is listening until it closes', async () => {
    const server = await serve();
    const { port } = server.address();
    expect(await isListening(port)).toBe(true);
    server.close();
    expect(await isListening(port)).toBe(false);
  });

  test.each([
    ['/204', undefined],
    ['/moved', undefined],
    ['/renamed', undefined],
    ['/page', undefined],
    ['/endless', undefined],
    ['/404', 'answers with status 404'],
    ['/loop', 'answers with status 302'],
    ['/away', 'answers with status 302'],
    ['/silent', 'does not answer'],
  ])('at localhost%s: %s', async (path, obstacle) => {
    const { port } = (await serve()).address();
    const signal = AbortSignal.timeout(path === '/silent' ? 100 : 60_000);
    expect(await obstacleTo(new URL(`http://localhost:${port}${path}`), signal)).toBe(obstacle);
  });

  test('may send from its address to localhost', async () => {
    const { port } = (await serve()).address();
    const host = address.includes(':') ? `[${address}]` : address;
    expect(await obstacleTo(new URL(`http://${host}:${port}/renamed`), AbortSignal.timeout(60_000))).toBeUndefined();
  });
});
