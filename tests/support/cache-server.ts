import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { fetchPackage } from '../../scripts/tools.js';

export const TOKEN = 'secret-token-4711';

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

/** Starts npm's turborepo-remote-cache, as it comes but for `settings`. The caller stops it. */
export async function startCacheServer(settings = {}) {
  const script = join(fetchPackage('turborepo-remote-cache', '2.12.0'), 'dist/cli.js');
  const home = mkdtempSync(join(tmpdir(), 'jr-test-server-'));
  // It takes STORAGE_PATH to be below the temporary directory, and logs the port that it was given for 0.
  const env = { HOST: '127.0.0.1', PORT: '0', TURBO_TOKEN: TOKEN, STORAGE_PATH: 'storage', TMPDIR: home, ...settings };
  const child = spawn(process.execPath, [script], { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const url = await new Promise((resolve, reject) => {
    let log = '';
    child.stdout.on('data', (chunk) => {
      const address = /listening at (http:\/\/127\.0\.0\.1:\d+)"/.exec((log += chunk));
      if (address) resolve(address[1]);
    });
    void exited.then(() => reject(new Error(`the cache server ended early: ${log}`)));
  });
  return {
    storage: join(home, 'storage'),
    env: { JR_CACHE_URL: url, JR_CACHE_TOKEN: TOKEN },
    async stop() {
      child.kill('SIGKILL');
      await exited;
      rmSync(home, { recursive: true, force: true });
    },
  };
}

/** A server for one test. `answer` is called once a request has arrived whole. With `tls`, it speaks HTTPS. */
export async function mockServer(answer, tls) {
  const requests = [];
  const server = (tls ? createSecureServer : createServer)({ ...tls }, (incoming, response) => {
    const chunks = [];
    incoming.on('data', (chunk) => chunks.push(chunk));
    incoming.on('end', () => {
      const { method, url, headers } = incoming;
      requests.push({ method, url, headers, body: Buffer.concat(chunks) });
      answer(requests.at(-1), response);
    });
  });
  const url = `${tls ? 'https' : 'http'}://127.0.0.1:${await listen(server)}`;
  onTestFinished(() => server.close().closeAllConnections());
  return { url, requests, env: { JR_CACHE_URL: url, JR_CACHE_TOKEN: TOKEN } };
}

/** A proxy for one test, which passes everything on to that port on 127.0.0.1, whatever host is asked for. */
export async function mockProxy() {
  const requests = [];
  const tunnels = [];
  const server = createServer((incoming, response) => {
    const { method, url, headers } = incoming;
    requests.push({ method, url, headers });
    const { port, pathname, search } = new URL(url);
    const onward = request({ host: '127.0.0.1', port, path: pathname + search, method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('connect', ({ method, url, headers }, socket) => {
    requests.push({ method, url, headers });
    const onward = connect(Number(url.split(':').at(-1)), '127.0.0.1', () => {
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      socket.pipe(onward).pipe(socket);
    });
    tunnels.push(...[socket, onward].map((each) => each.on('error', () => {})));
  });
  const address = `127.0.0.1:${await listen(server)}`;
  onTestFinished(() => {
    for (const tunnel of tunnels) tunnel.destroy();
    server.close().closeAllConnections();
  });
  return { address, requests };
}

/** An answer for `mockServer` that keeps what it is sent. */
export function keeping() {
  const bodies = new Map();
  return ({ method, url, body }, response) => {
    if (method === 'PUT') bodies.set(url, body);
    response.writeHead(bodies.has(url) ? 200 : 404).end(method === 'GET' ? bodies.get(url) : undefined);
  };
}
